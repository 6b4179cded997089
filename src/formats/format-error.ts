import type { Path } from './path.ts';

export interface ErrorPlace {
  /** Counted from 1, when reading. */
  line?: number;
  column?: number;
  /** The value that cannot be written, when writing. */
  path?: Path;
  /** The input passed a stated bound, and is not malformed. */
  overLimit?: boolean;
}

/** The message gives the cause and the fix. It never quotes keys or values, which may be secret. */
export class FormatError extends Error {
  readonly place: ErrorPlace;

  constructor(message: string, place: ErrorPlace = {}) {
    super(message);
    this.place = place;
  }

  /** The message, for where it does not follow a colon. */
  get sentence(): string {
    return this.message.replace(/^(?!kubectl)[a-z]/, (first) => first.toUpperCase()).replace(/\.?$/, '.');
  }
}
