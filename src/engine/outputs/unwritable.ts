import type { Json } from '../../formats/data.ts';
import type { Path } from '../../formats/path.ts';
import { UNKNOWN_TEXT, type ScalarValue, type UnknownValue, type Value } from '../values/value.ts';

export const HALF_A_CHARACTER = 'holds half of a surrogate pair, which UTF-8 cannot carry. Remove it.';

/** A value that an output cannot carry. The message continues a sentence about it, and never quotes it. */
export class UnwritableValue extends Error {
  readonly value: Value | undefined;
  readonly path: Path | undefined;

  constructor(fault: string, value?: Value, path?: Path) {
    // One output may refuse every leaf, and nobody reads these stacks.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(fault);
    Error.stackTraceLimit = stackTraceLimit;
    this.value = value;
    this.path = path;
  }
}

export function leafForFile(leaf: ScalarValue | UnknownValue): Json {
  if (leaf.kind === 'unknown') return UNKNOWN_TEXT;
  if (!(leaf.value instanceof Uint8Array)) return leaf.value;
  throw new UnwritableValue(
    'is binary, or text that is not UTF-8. Write it as a file of its own with format: text, or use base64().',
    leaf,
  );
}
