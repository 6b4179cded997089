import type { ProblemCode } from '../api/problem.ts';
import { FormatError } from '../formats/format-error.ts';
import { formatPath } from '../formats/path.ts';

export interface Where {
  file?: string;
  line?: number;
}

/** Its message never quotes a value, which may be a credential. */
export interface Finding extends Where {
  severity: 'Error' | 'Warning';
  code?: ProblemCode;
  message: string;
}

export class ImportError extends Error {
  constructor(
    readonly code: ProblemCode,
    message: string,
    readonly where: Where = {},
  ) {
    super(message);
  }
}

/** Collects what an import has to say, each thing once. */
export class Report {
  private readonly seen = new Map<string, Finding>();

  get findings(): Finding[] {
    return [...this.seen.values()];
  }

  get failed(): boolean {
    return this.findings.some(({ severity }) => severity === 'Error');
  }

  warn(message: string, where: Where = {}, code?: ProblemCode): void {
    this.add({ severity: 'Warning', code, message, ...where });
  }

  error(code: ProblemCode, message: string, where: Where = {}): void {
    this.add({ severity: 'Error', code, message, ...where });
  }

  /** Records bad input instead of throwing, so that the other files are still checked. */
  attempt<T>(file: string | undefined, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof ImportError) this.error(error.code, error.message, { file, ...error.where });
      else if (error instanceof FormatError) {
        const { code, message, where } = fromFormatError(error, file);
        this.error(code, message, where);
      } else throw error;
      return undefined;
    }
  }

  private add(finding: Finding): void {
    this.seen.set(`${finding.file}:${finding.line}:${finding.message}`, finding);
  }
}

export function fromFormatError({ message, place }: FormatError, file: string | undefined): ImportError {
  const at = place.path?.length ? `At ${formatPath(place.path)}, ` : '';
  const sentence = `${at}${message}.`.replace(/^[a-z]/, (first) => first.toUpperCase());
  return new ImportError(place.overLimit ? 'LimitExceeded' : 'InvalidSource', sentence, { file, line: place.line });
}
