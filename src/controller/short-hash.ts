import { createHash } from 'node:crypto';

/** For names and tags. Unkeyed, so never of secret data. */
export function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 10);
}
