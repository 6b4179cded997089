// What `import files` and `import configmaps` share: reading a file, and planning how it is written again.
import { FormatError, formatOfFileName, readFormat, writeFormat, type Format } from '../formats/index.ts';
import type { Json } from '../formats/data.ts';
import type { OutputPlan } from './plan.ts';

export type FilePlan = NonNullable<OutputPlan['files']>[number];

export function filePlan(name: string, format: Format, from?: string): FilePlan {
  const written = format === 'json5' ? 'json' : format;
  return {
    name,
    from,
    format: formatOfFileName(name) === written ? undefined : written,
    keyCase: format === 'env' ? 'preserve' : undefined,
  };
}

/** Undefined where the file is not in that format, or cannot be written in it again. */
export function tryReading(format: Format, text: string): { value: Json; rewritten: string } | undefined {
  try {
    const value = readFormat(format, text);
    return { value, rewritten: writeFormat(format, value) };
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}
