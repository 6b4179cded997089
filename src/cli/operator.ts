import { runOperator } from '../controller/operator.ts';
import type { Settings } from '../controller/settings.ts';

export async function operate(settings: Settings): Promise<void> {
  const stop = new AbortController();
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => stop.abort());
  await runOperator(settings, stop.signal);
}
