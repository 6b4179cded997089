import type { LayerStatus } from '../api/types.ts';
import { withCluster } from './cluster.ts';
import { readLayer, revisionInFiles, type PromotionOptions } from './promotion.ts';
import { print, printable } from './terminal.ts';

interface Row {
  revision: string;
  created?: string;
  live: string[];
  pinned: string[];
  waiting: string[];
  earlier: string[];
}

export async function history(name: string, options: PromotionOptions): Promise<void> {
  if (options.filename) {
    const revision = await revisionInFiles(name, options);
    return print(options.output === 'json' ? `${JSON.stringify({ revision }, null, 2)}\n` : `${revision}\n`);
  }
  const { status = {} } = await withCluster(options, (client) => readLayer(client, name, options));
  const rows = rowsOf(status);
  if (options.output === 'json')
    return print(`${JSON.stringify({ revision: status.revision, history: rows }, null, 2)}\n`);

  const cells = rows.map(({ revision, created, live, pinned, waiting, earlier }) => [
    revision,
    created?.replace(/\.\d+Z$/, 'Z') ?? '-',
    ...[live.map((each) => (pinned.includes(each) ? `${each} (pinned)` : each)), waiting, earlier].map(
      (names) => names.join(', ') || '-',
    ),
  ]);
  const notes = (status.environments ?? []).flatMap((each) => (each.message ? `${each.name}: ${each.message}` : []));
  const lines = [
    ...table([['REVISION', 'CREATED', 'LIVE IN', 'HELD FROM', 'WAS LIVE IN'], ...cells]),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ];
  print(`${lines.map(printable).join('\n')}\n`);
}

/** The newest revision is listed even before it is stored, as when it has errors. */
function rowsOf({ revision: head, history = [], environments = [] }: LayerStatus): Row[] {
  const all =
    head === undefined || history.some(({ revision }) => revision === head)
      ? history
      : [{ revision: head }, ...history];
  const names = (test: (environment: (typeof environments)[number]) => unknown): string[] =>
    environments
      .filter(test)
      .map(({ name }) => name)
      .sort();
  return all.map((entry) => ({
    ...entry,
    live: names(({ live }) => live === entry.revision),
    pinned: names(({ live, pinned }) => pinned && live === entry.revision),
    waiting: names(({ waiting }) => waiting === entry.revision),
    earlier: names(({ previous = [], later = [] }) => [...previous, ...later].includes(entry.revision)),
  }));
}

function table(rows: string[][]): string[] {
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join('   ')
      .trimEnd(),
  );
}
