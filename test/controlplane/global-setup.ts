import { binary, PROGRAMS } from './binaries.ts';

/** A first build takes minutes, so it happens here, outside any test's time limit. */
export default function setup() {
  [...PROGRAMS, 'helm', 'gitops'].forEach(binary);
}
