import type { RE2JS } from 're2js';
import { BoundedCache } from './bounded-cache.ts';
import { re2Library } from './libraries.ts';
import { LimitError, LIMITS, withinCpuTime } from './limits.ts';

const compiled = new BoundedCache<RE2JS>(200);
const TOO_LARGE = 'has a regular expression that is too large. Use fewer or smaller repeat counts.';

/** RE2 matches in linear time, where JavaScript's own engine can take hours. Throws if the pattern is invalid. */
export function compilePattern(pattern: string): RE2JS {
  if (pattern.length > LIMITS.patternLength) {
    throw new LimitError(`has a regular expression of more than ${LIMITS.patternLength} characters. Shorten it.`);
  }
  return compiled.get(pattern, () => {
    const { RE2JS } = re2Library();
    const regex = withinCpuTime(300, TOO_LARGE, () => RE2JS.compile(pattern));
    if (regex.programSize() > LIMITS.patternProgram) throw new LimitError(TOO_LARGE);
    return regex;
  });
}
