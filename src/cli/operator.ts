import { setFlagsFromString } from 'node:v8';
import { runOperator } from '../controller/operator.ts';
import type { Settings } from '../controller/settings.ts';

export async function operate(settings: Settings): Promise<void> {
  // V8 would let garbage grow to four times the live heap before collecting it.
  setFlagsFromString('--heap-growing-percent=30');
  // On a busy or throttled CPU, the thread would wait for its helpers at every minor collection.
  setFlagsFromString('--no-parallel-scavenge');
  const stop = new AbortController();
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => stop.abort());
  await runOperator(settings, stop.signal);
}
