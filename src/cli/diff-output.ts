import { abridge, plural } from '../api/plural.ts';
import { diffLines } from '../engine/diff.ts';
import type { Json } from '../formats/data.ts';
import { writeJson } from '../formats/json-file.ts';
import { canonicalJson } from '../formats/json.ts';
import { printable, unpainted, type Paint } from './terminal.ts';

export interface Difference {
  /** What holds the value, such as `ConfigMap shop, config.json`. */
  subject: string;
  /** Empty where the subject itself is the value. */
  path: string;
  change: 'added' | 'removed' | 'changed' | 'unknown';
  /** Left out for a whole object, and where the value is secret, binary or unknown. */
  before?: Json;
  after?: Json;
  masked?: true;
}

/** The differences of one target, or between two things. */
export interface Comparison {
  title: string;
  environment?: string;
  namespace?: string;
  differences: Difference[];
}

export interface Diff {
  comparisons: Comparison[];
  /** Changes to what guards an environment, by resource. They do not count as differences. */
  guards?: Comparison[];
  /** Set where the selection held nothing to compare: why that is. */
  vacant?: string;
}

const GUARDS_HEADING = 'Note: what guards an environment changes';

interface Group {
  titles: string[];
  differences: Difference[];
}

const MAX_TITLES = 30;

/** Targets in which a subject changes alike are shown together. */
function group(comparisons: Comparison[]): Group[] {
  const subjects = new Map<string, Group>();
  for (const { title, differences } of comparisons) {
    for (const part of bySubject(differences).values()) {
      const key = canonicalJson(part);
      if (!subjects.has(key)) subjects.set(key, { titles: [], differences: part });
      subjects.get(key)!.titles.push(title);
    }
  }
  const groups = new Map<string, Group>();
  for (const { titles, differences } of subjects.values()) {
    const key = JSON.stringify(titles);
    groups.set(key, { titles, differences: [...(groups.get(key)?.differences ?? []), ...differences] });
  }
  return [...groups.values()];
}

function bySubject(differences: Difference[]): Map<string, Difference[]> {
  const subjects = new Map<string, Difference[]>();
  for (const difference of differences) {
    if (!subjects.has(difference.subject)) subjects.set(difference.subject, []);
    subjects.get(difference.subject)!.push(difference);
  }
  return subjects;
}

const heading = (titles: string[], show: (title: string) => string): string => abridge(titles.map(show), MAX_TITLES);

function linesOf({ path, change, before, after, masked }: Difference): string[] {
  const name = path === '' ? '' : `${path}: `;
  const sign = { added: '+', removed: '-', changed: '!', unknown: '?' }[change];
  if (change === 'unknown') return [`${sign} ${name}(not compared: it needs an object that is not at hand)`];
  if (masked) return [`${sign} ${name}(secret, ${change})`];
  if (before === undefined && after === undefined) return [`${sign} ${name}(${change})`];
  if (typeof before === 'string' && typeof after === 'string' && (before + after).includes('\n')) {
    return diffLines(before, after).map((line) => `${line.sign} ${path && `${path}, `}line ${line.line}: ${line.text}`);
  }
  return [
    ...(before === undefined ? [] : [`- ${name}${canonicalJson(before)}`]),
    ...(after === undefined ? [] : [`+ ${name}${canonicalJson(after)}`]),
  ];
}

function body(differences: Difference[], paint: Paint): string {
  const painted = (line: string): string => paint(line[0] === '+' ? 'green' : line[0] === '-' ? 'red' : 'yellow', line);
  return [...bySubject(differences)]
    .flatMap(([subject, part]) => [
      ...(subject === '' ? [] : [paint('cyan', `@@ ${printable(subject)} @@`)]),
      ...part.flatMap(linesOf).map((line) => painted(printable(line))),
    ])
    .join('\n');
}

export function diffAsText(comparisons: Comparison[], paint: Paint): string {
  return group(comparisons)
    .map(({ titles, differences }) => `${paint('bold', heading(titles, printable))}\n${body(differences, paint)}\n`)
    .join('\n');
}

export function guardsAsText(guards: Comparison[], paint: Paint): string {
  return guards.length === 0 ? '' : `${paint('yellow', `${GUARDS_HEADING}.`)}\n\n${diffAsText(guards, paint)}`;
}

/** More backticks than the text holds in a row, so that no text can end its own code span or block. */
function fenceFor(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length + 1), least));
}

function code(title: string): string {
  const [fence, pad] = [fenceFor(title, 1), title.includes('`') ? ' ' : ''];
  return fence + pad + printable(title) + pad + fence;
}

function sectionsOf(comparisons: Comparison[]): string[] {
  return group(comparisons).map(({ titles, differences }) => {
    const text = body(differences, unpainted);
    return `### ${heading(titles, code)}\n\n${fenceFor(text, 3)}diff\n${text}\n${fenceFor(text, 3)}\n`;
  });
}

export function diffAsMarkdown({ comparisons, guards = [] }: Diff): string {
  const sections = sectionsOf(comparisons);
  const same = comparisons.filter(({ differences }) => differences.length === 0).map(({ title }) => title);
  if (sections.length === 0) sections.push(`${noDifferences(guards)}\n`);
  else if (same.length > 0) sections.push(`No change in ${plural(same.length, 'target')}: ${heading(same, code)}.\n`);
  if (guards.length > 0) sections.push(`## ${GUARDS_HEADING}\n`, ...sectionsOf(guards));
  return sections.join('\n');
}

export const noDifferences = (guards: Comparison[]): string =>
  guards.length > 0 ? 'No differences in the outputs.' : 'No differences.';

export function diffAsJson({ comparisons, guards: changed = [] }: Diff): string {
  const differences = comparisons.flatMap(({ environment, namespace, differences: each }) =>
    each.map((difference) => ({ ...(environment && { environment }), ...(namespace && { namespace }), ...difference })),
  );
  const guards = changed.flatMap(({ title, environment, differences: each }) =>
    each.map((difference) => ({ ...(environment && { environment }), ...difference, subject: title })),
  );
  return writeJson({ differences, ...(guards.length > 0 && { guards }) });
}
