// Usage: make bench [ARGS="--scale --no-peer PART..."]. docs/performance.md explains the rows.
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { benchCrowd, benchFanOut, benchRestart } from './cluster.ts';
import { printTable, type Row } from './measure.ts';
import { benchOffline } from './offline.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { scale: { type: 'boolean' }, 'no-peer': { type: 'boolean' } },
});
const scale = values.scale ? 10 : 1;

const PARTS: Record<string, () => Promise<Row[]>> = {
  'fan-out': () => benchFanOut(scale, scale === 1 && !values['no-peer']),
  crowd: () => benchCrowd(scale),
  restart: () => benchRestart(scale),
  offline: () => benchOffline(scale),
  limits: async () => (await (await import('./limits.ts')).benchLimits(), []),
};

const rows: Row[] = [];
for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  if (!Object.hasOwn(PARTS, part))
    throw new Error(`There is no part "${part}". Choose from ${Object.keys(PARTS).join(', ')}.`);
  console.error(`Measuring ${part}`);
  rows.push(...(await PARTS[part]()));
}
console.log(
  `\n${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}\n`,
);
printTable(rows);
