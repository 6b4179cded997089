// Turns hosts and names that recur with the environment into private keys.
import { formatPath } from '../../formats/path.ts';
import { claim } from '../names.ts';
import { commonest, ENVIRONMENT, isTree, looksLikeDirective, reference, text, walk } from '../tree.ts';
import type { Node, Part, Tree } from '../tree.ts';
import { distinct, findCandidates, isLong, type Column } from './candidates.ts';
import { NAMES, PIECES, WORDS, type Grain } from './edits.ts';
import { fit, fitDistinctive, type Variable } from './fit.ts';

interface Leaf {
  key: string;
  nodes: (Node | undefined)[];
  column: Column;
}

interface Lifted {
  /** Of the leaves. */
  columns: Column[];
  /** Of the variables, by their marks. */
  definitions: Map<string, Column>;
  /** How many marks have been handed out. */
  marks: number;
}

const FIRST_MARK = 0xe000;
const MARK = /([\ue000-\uf8ff])/;
const URL_HOST = /(?<=:\/\/)[\w.\-\ue000-\uf8ff]{16,}/g;
const MAX_HOSTS = 100;

const markAt = (index: number): string => String.fromCharCode(FIRST_MARK + index);

/** Changes the trees, one for each environment, in place. Returns them with the variables put first. */
export function extractVariables(trees: Tree[], environments: string[], prefix: string): Tree[] {
  const leaves = leavesOf(trees);
  const environment: Variable = { mark: markAt(0), values: environments };
  const lifted: Lifted = { columns: leaves.map(({ column }) => column), definitions: new Map(), marks: 1 };
  const names = extract(lifted, NAMES, environment);
  lifted.columns = lifted.columns.map((column) => fitDistinctive(column, names));
  extract(lifted, WORDS, environment);
  extract(lifted, PIECES, environment);
  extractHosts(lifted);
  absorbSchemes(lifted);
  const { columns, definitions } = lifted;

  const taken = new Set<string>();
  const keys = new Map(
    [...definitions].map(([mark, definition]) => {
      const whole = leaves.find((_, index) => columns[index]?.includes(mark));
      return [mark, claim(prefix + nameFor(definition, whole), taken, '')];
    }),
  );
  const partOf = (piece: string, index: number): Part =>
    index % 2 === 0 ? piece : piece === environment.mark ? ENVIRONMENT : reference([keys.get(piece) ?? '']);
  const spelt = (marked = ''): Node['value'] => text(marked.split(MARK).map(partOf));

  for (const [index, { nodes }] of leaves.entries()) {
    for (const [at, node] of nodes.entries()) if (node) node.value = spelt(columns[index]?.[at]);
  }
  return trees.map((tree, at) => {
    // An environment that has no use for a variable takes its usual value, and so needs no line for it.
    const variables = [...definitions].map(
      ([mark, column]) => [keys.get(mark) ?? '', { value: spelt(column[at] ?? usual(column)) }] as const,
    );
    return new Map([...variables, ...tree]);
  });
}

function usual(column: Column): string {
  return commonest(column.filter((value) => value !== undefined))[0] ?? '';
}

function uses(column: Column | undefined, mark: string): boolean {
  return column?.some((value) => value?.includes(mark)) ?? false;
}

function leavesOf(trees: Tree[]): Leaf[] {
  const leaves = new Map<string, Leaf>();
  for (const [at, tree] of trees.entries()) {
    walk(tree, (node, path) => {
      if (typeof node.value !== 'string') return !(isTree(node.value) && looksLikeDirective(node.value));
      const id = formatPath(path);
      const key = String(path.findLast((step) => typeof step === 'string'));
      const leaf = leaves.get(id) ?? { key, nodes: trees.map(() => undefined), column: trees.map(() => undefined) };
      [leaf.nodes[at], leaf.column[at]] = [node, node.value];
      return leaves.set(id, leaf);
    });
  }
  return [...leaves.values()].filter(({ column }) => !column.some((value) => MARK.test(value ?? '')));
}

/** One round: finds candidates, fits them, and drops those that too few values use. Returns the rest. */
function extract(lifted: Lifted, grain: Grain, environment: Variable): Variable[] {
  const { columns, definitions } = lifted;
  const before = [...columns, ...definitions.values()];
  let kept = findCandidates(before, grain)
    .filter((values) => values.some((value, at) => value !== undefined && value !== environment.values[at]))
    .map((values) => ({ mark: markAt(lifted.marks++), values }));
  const refit = (index: number): Column => {
    const column = before[index] ?? [];
    // A variable is built from another only if that holds in every environment.
    const fitsAll = ({ values }: Variable): boolean =>
      column.every((text, at) => text?.includes(values[at] ?? '\0') ?? true);
    return fit(column, [environment, ...(index < columns.length ? kept : kept.filter(fitsAll))], grain);
  };
  let after = before.map((_, index) => refit(index));
  const valuesUsed = ({ mark, values }: Variable): Column =>
    values.map((value, at) => (after.some((column) => column[at]?.includes(mark)) ? value : undefined));
  const earnsPlace = (variable: Variable): boolean => {
    // Overrides can agree in part by chance. A value counts only if it mostly follows the variable, and has fewer forms with it.
    const without = (column: Column): Column =>
      column.map((text, at) => text?.split(variable.mark).join(variable.values[at]));
    const mostlyUses = (column: Column): boolean => {
      const present = column.filter((text) => text !== undefined);
      return present.filter((text) => text.includes(variable.mark)).length > present.length / 2;
    };
    const users = after.filter((column) => mostlyUses(column) && distinct(column) < distinct(without(column)));
    return users.length >= (grain === PIECES ? 5 : usesNeeded(variable.values)) || users.some(isLong);
  };
  for (let unfit; (unfit = kept.filter((variable) => !earnsPlace(variable))).length > 0;) {
    const marks = unfit.map(({ mark }) => mark);
    kept = kept.filter(({ mark }) => !marks.includes(mark));
    after = after.map((column, index) => (marks.some((mark) => uses(column, mark)) ? refit(index) : column));
  }

  const earlier = [...definitions.keys()].map((mark, index) => [mark, after[columns.length + index] ?? []] as const);
  const added = kept.map((variable) => [variable.mark, fit(valuesUsed(variable), [environment], grain)] as const);
  lifted.columns = after.slice(0, columns.length);
  lifted.definitions = new Map([...added, ...earlier]);
  return kept.map((variable) => ({ ...variable, values: valuesUsed(variable) }));
}

/** Numbers, switches and single words often agree by chance, so they have to recur more. */
function usesNeeded(values: Column): number {
  const all = (pattern: RegExp): boolean => values.every((value) => value === undefined || pattern.test(value));
  if (all(/^(?:true|false|yes|no|on|off|[01])$/i)) return 10;
  return all(/^[\d.]{0,6}$/) ? 5 : all(/^[a-z]*$/i) ? 3 : 2;
}

/** A long host that many URLs share gets a variable even if it never changes. */
function extractHosts({ columns, definitions, marks: firstIndex }: Lifted): void {
  const counts = new Map<string, number>();
  for (const column of columns) {
    for (const host of new Set(usual(column).match(URL_HOST))) counts.set(host, (counts.get(host) ?? 0) + 1);
  }
  const hosts = [...counts].filter(([, count]) => count >= 4).slice(0, MAX_HOSTS);
  const marks = new Map(hosts.map(([host], index) => [host, markAt(firstIndex + index)]));
  for (const [host, mark] of marks) definitions.set(mark, [host]);
  for (const [index, column] of marks.size > 0 ? columns.entries() : []) {
    columns[index] = column.map((value) => value?.replace(URL_HOST, (host) => marks.get(host) ?? host));
  }
}

/** A host that is only ever used after one scheme takes it in, and becomes a base URL. */
function absorbSchemes({ columns, definitions }: Lifted): void {
  for (const [mark, definition] of definitions) {
    const users = [...columns, ...definitions.values()].filter((column) => uses(column, mark));
    const leads = users.flatMap((column) => column.flatMap((text) => text?.split(mark).slice(0, -1) ?? []));
    const [scheme, count] = commonest(leads.map((lead) => /[a-z]+:\/\/$/.exec(lead.slice(-24))?.[0]));
    if (scheme === undefined || count < leads.length) continue;
    for (const column of users) column.forEach((text, at) => (column[at] = text?.replaceAll(scheme + mark, mark)));
    definitions.set(
      mark,
      definition.map((text) => (text === undefined ? text : scheme + text)),
    );
  }
}

function camelWords(name: string): string[] {
  return (
    name
      .replace(/([a-z\d])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/[a-z][a-z\d]*/g) ?? []
  );
}

/** From what the values look like, or else from the key that is nothing but this variable. */
function nameFor(definition: Column, whole: Leaf | undefined): string {
  const value = usual(definition);
  const camel = (words: string[]): string =>
    words.map((word, index) => (index ? word.charAt(0).toUpperCase() + word.slice(1) : word)).join('');
  const values = definition.filter((each) => each !== undefined);
  const [word, count] = commonest(values.map((each) => /^(?:\w+:\/\/|(?!\w+:\/\/))([a-z]{2}[a-z\d]*)/.exec(each)?.[1]));
  const lead = word !== undefined && count > values.length / 2 ? [word] : [];
  if (value.includes('://')) return camel([...lead, 'url']);
  if (/^[^\s/]+\.[a-z]{2,}(?::\d+)?$/.test(value)) return camel([...lead, 'host']);
  if (whole) return camel(camelWords(whole.key).slice(-2)) || 'name';
  if (/^v\d/.test(value)) return 'version';
  if (/^[a-z]{2}-[a-z]+-\d$/.test(value)) return 'region';
  return /^\d+$/.test(value) ? 'number' : camel([...(lead[0] === value ? [] : lead), 'name']);
}
