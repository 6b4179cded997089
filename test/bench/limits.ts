// How the engine's time grows with size, and how soon it gives up on layers that are built to keep it busy.
import { render } from '../support/engine.ts';
import { FULL_OF_MISTAKES, OVER_LIMIT, SCALABLE } from '../support/heavy-layers.ts';

/** CPU time, which other work on the machine disturbs less than the clock. */
function measure(manifests: object[]) {
  const before = process.cpuUsage();
  const { codes } = render(...manifests);
  const { user, system } = process.cpuUsage(before);
  return { milliseconds: (user + system) / 1000, outcome: codes.join(', ') || 'rendered' };
}

const best = (make: () => object[]) => Math.min(...[1, 2, 3, 4, 5].map(() => measure(make()).milliseconds));

export async function benchLimits() {
  console.log('| Layer | 1,000 values | 10,000 values | Ratio |\n|---|---|---|---|');
  for (const [name, make] of Object.entries(SCALABLE)) {
    const large = best(() => make(10_000));
    const usual = best(() => make(1000));
    console.log(`| ${name} | ${usual.toFixed(1)} ms | ${large.toFixed(1)} ms | ${(large / usual).toFixed(1)} |`);
  }
  console.log('\n| Layer | Outcome | CPU time |\n|---|---|---|');
  const mistaken = Object.entries(FULL_OF_MISTAKES).map(([name, [, make]]) => [name, make] as const);
  for (const [name, make] of [...Object.entries(OVER_LIMIT), ...mistaken]) {
    const { milliseconds, outcome } = measure(make());
    console.log(`| ${name} | ${outcome} | ${milliseconds.toFixed(0)} ms |`);
  }
}
