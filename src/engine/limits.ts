import { cpuUsage } from 'node:process';
import { createContext, Script, type Context } from 'node:vm';

/** Documented in docs/problems.md. They keep one team's layer from stalling the operator for the others. */
export const LIMITS = {
  depth: 64,
  referenceChain: 500,
  inheritance: 64,
  valueBytes: 8 << 20,
  objectBytes: 1 << 20,
  annotationBytes: 240 << 10,
  expressionLength: 16_384,
  expressions: 20_000,
  expressionBytes: 256 << 10,
  patternLength: 4096,
  patternProgram: 20_000,
  schemaBytes: 256 << 10,
  formattedLength: 8192,
  steps: 2_000_000,
  schemaMilliseconds: 700,
  problemsPerTarget: 1000,
} as const;

const CHARACTERS_PER_STEP = 16;

/** Ends a whole render. The message says which bound was passed, and the fix. */
export class LimitError extends Error {}

/** Counts the work of one render, so that the same input passes or fails on every machine. */
export class Budget {
  private left: number = LIMITS.steps;
  private error: LimitError | undefined;

  get spent(): number {
    return LIMITS.steps - this.left;
  }

  spend(steps: number): void {
    this.left -= steps;
    if (this.left >= 0) return;
    throw (this.error ??= new LimitError(
      `takes more than ${LIMITS.steps} steps to compute. Simplify loops, write large values fewer times, or split the layer.`,
    ));
  }

  /** For questions about a finished render, which are not part of its cost. */
  refill(): void {
    this.left = LIMITS.steps;
  }

  spendOnText(length: number): void {
    this.spend(length / CHARACTERS_PER_STEP);
  }
}

let sandbox: { context: Context; script: Script } | undefined;

/** For library code that cannot count steps. Time spent waiting for a busy machine is not held against it. */
export function withinCpuTime<T>(milliseconds: number, fault: string, work: () => T): T {
  sandbox ??= { context: createContext({}), script: new Script('work()') };
  sandbox.context.work = work;
  try {
    for (let timeout = milliseconds; timeout <= milliseconds * 8; timeout *= 2) {
      const before = cpuUsage();
      try {
        return sandbox.script.runInContext(sandbox.context, { timeout }) as T;
      } catch (error) {
        if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
        const { user, system } = cpuUsage(before);
        if ((user + system) / 1000 > milliseconds * 0.8) break;
      }
    }
    throw new LimitError(fault);
  } finally {
    sandbox.context.work = undefined;
  }
}
