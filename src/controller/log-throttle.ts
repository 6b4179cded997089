import { Damper } from './damper.ts';

/** Gives a test that passes each message once in the period, so that lasting trouble does not flood the log. */
export function oncePer(periodMs: number): (message: string) => boolean {
  const damper = new Damper({ free: 0, firstDelayMs: periodMs, longestDelayMs: periodMs, quietMs: 0 });
  return (message) => {
    if (damper.wait(message) > 0) return false;
    damper.note(message);
    return true;
  };
}
