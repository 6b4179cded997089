import { readFileSync } from 'node:fs';

export interface Row {
  work: string;
  ours: string;
  beside: string;
  result: string;
  goal: string;
  met: boolean;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const time = (ms: number) => (ms < 1000 ? `${ms.toFixed(ms < 100 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`);
export const amount = (count: number) => count.toLocaleString('en-US');
export const note = (text: string) => console.error(`  ${text}`);

export async function timed(work: () => unknown) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function repeat<T>(times: number, work: (index: number) => T | Promise<T>) {
  const results: T[] = [];
  for (let index = 0; index < times; index++) results.push(await work(index));
  return results;
}

export async function inParallel(count: number, work: (index: number) => unknown, width = 16) {
  let next = 0;
  await Promise.all(
    Array.from({ length: width }, async () => {
      while (next < count) await work(next++);
    }),
  );
}

export function atMost(work: string, ours: number, beside: string, theirs: number, limit: number): Row {
  const ratio = ours / theirs;
  return {
    work,
    ours: time(ours),
    beside: `${beside}: ${time(theirs)}`,
    result: `${ratio.toFixed(2)} x the time`,
    goal: `at most ${limit}`,
    met: ratio <= limit,
  };
}

export function fasterThan(work: string, ours: number, beside: string, theirs: number, factor: number): Row {
  const ratio = theirs / ours;
  return {
    work,
    ours: time(ours),
    beside: `${beside}: ${time(theirs)}`,
    result: `${ratio.toFixed(1)} x as fast`,
    goal: `at least ${factor}`,
    met: ratio >= factor,
  };
}

/** The most that a process has ever had resident, in MB. Linux only. */
export function peakMegabytes(pid: number | undefined) {
  return (Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) * 1024) / 1e6;
}

export function printTable(rows: Row[]) {
  const cells = [
    ['Work', 'Laminate', 'Beside', 'Result', 'Goal', 'Met'],
    ...rows.map(({ work, ours, beside, result, goal, met }) => [work, ours, beside, result, goal, met ? 'yes' : 'NO']),
  ];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  for (const row of cells) console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
}
