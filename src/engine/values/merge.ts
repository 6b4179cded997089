import { didYouMean } from '../../api/near-name.ts';
import type { Budget } from '../limits.ts';
import { clip, type Origin, type Report } from '../origin.ts';
import { convertText, typedLike } from './convert-text.ts';
import { emptyMap, isWholePlaceholder, staticType } from './node.ts';
import type { ListNode, MapNode, MapPatch, Node, Patch, ScalarNode } from './node.ts';
import { typeMismatch } from './type-mismatch.ts';
import { unknown } from './value.ts';

export interface MergeMode {
  /** The patch is a layer's defaults: its new keys become declarations. */
  declares: boolean;
  strict: boolean;
  report: Report;
  budget: Budget;
}

type ListDirective = Extract<Patch, { kind: 'append' | 'mergeBy' }>;

/** Throws LimitError. Never changes `root`: the result shares every subtree that the patch leaves alone. */
export function merge(root: MapNode, patch: Patch, mode: MergeMode): MapNode {
  if (patch.kind === 'replace') return build(patch.value, { ...mode, declares: true }) as MapNode;
  return patch.kind === 'map' ? mergeMap(root, patch, mode) : root;
}

function mergeMap(base: MapNode, patch: MapPatch, mode: MergeMode): MapNode {
  // Copying a huge map costs several times as much for each key.
  mode.budget.spend(4 + base.entries.size * (base.entries.size > 20_000 ? 4 : 1) + patch.entries.size * 2);
  const entries = copyOf(base.entries);
  let { declared } = base;
  patch.entries.forEach((change, key) => {
    const current = entries.get(key);
    const declaration = declared.get(key);
    const declaresItself = change.kind === 'replace' || change.kind === 'declare';
    if (!current && !declaration && mode.strict && !mode.declares && !base.open && !declaresItself) {
      if (change.kind !== 'unknown') reportUndeclared(key, change.origin, base, mode.report);
      return;
    }
    const node = declaresItself
      ? build(change.value, { ...mode, declares: change.kind === 'replace' }, current)
      : override(current, declaration, change, mode);
    if (node) entries.set(key, node);
    else entries.delete(key);
    if (node && (declaresItself || redeclares(node, declaration, mode))) {
      if (declared === base.declared) declared = copyOf(declared);
      declared.set(key, node);
    }
  });
  return { kind: 'map', origin: base.origin, over: base.over, entries, declared, open: base.open || patch.open };
}

/** Several times as quick as `new Map(map)`, which makes a pair for every entry. */
function copyOf(map: Map<string, Node>): Map<string, Node> {
  const copy = new Map<string, Node>();
  map.forEach((node, key) => copy.set(key, node));
  return copy;
}

function redeclares(node: Node, declaration: Node | undefined, { declares }: MergeMode): boolean {
  return node.kind === 'hole' || (declares && (!declaration || (declaration.kind === 'map' && node.kind === 'map')));
}

function reportUndeclared(key: string, origin: Origin, base: MapNode, report: Report): void {
  const near = report.wantsSuggestions ? didYouMean(key, base.declared.keys()) : '';
  // A source's dotted names have found their leaves already.
  const reshape = report.wantsSuggestions && !origin.section.external ? dottedAdvice(key, base) : undefined;
  const fix = reshape ?? `${near}Declare it there, with {$optional: TYPE} if only some environments have it.`;
  report.add('UndeclaredKey', origin, `is not declared in defaults. ${fix}`);
}

function dottedAdvice(key: string, { declared }: MapNode): string | undefined {
  const [first = ''] = key.split('.', 1);
  if (declared.get(first)?.kind === 'map')
    return `A key with dots is one key: nest it under ${clip(first)}, as defaults does.`;
  const dotted = [...declared.keys()].find((other) => other.startsWith(`${key}.`));
  return dotted && `Write "${clip(dotted)}" as one key, as defaults does.`;
}

/** The node for a patch that merges with nothing. */
function build(patch: Patch, mode: MergeMode, over?: Node): Node | undefined {
  const node = override(undefined, undefined, patch, mode);
  return node && over ? withHistory(node, over, undefined) : node;
}

function override(
  current: Node | undefined,
  declaration: Node | undefined,
  change: Patch,
  mode: MergeMode,
): Node | undefined {
  if (change.kind === 'delete') return undefined;
  if (change.kind === 'replace' || change.kind === 'declare') return build(change.value, mode, current);
  if (current && isWholePlaceholder(current) && ['map', 'append', 'mergeBy', 'index'].includes(change.kind)) {
    const fault = `merges into a placeholder of ${current.origin.section.label}, whose value is not known until later. Give the whole value with {$replace: ...}.`;
    mode.report.add('InvalidDirective', change.origin, fault);
    return unknown(change.origin);
  }
  const typed = declaration ? conform(change, declaration, mode) : change;
  const node = combine(current, declaration, typed, mode);
  if (node.kind === 'map' && current?.kind === 'map') return node;
  const expects = declaration && needsLateCheck(node, declaration, mode) ? declaration : undefined;
  return current || expects ? withHistory(node, current, expects) : node;
}

/** The two common kinds are spelt out, since spreading objects of many shapes is slow. */
function withHistory(node: Node, over: Node | undefined, expects: Node | undefined): Node {
  const { origin } = node;
  if (node.kind === 'template') return { kind: 'template', origin, text: node.text, parts: node.parts, over, expects };
  if (node.kind !== 'scalar') return { ...node, over, expects };
  return { kind: 'scalar', value: node.value, origin, secret: node.secret, untyped: node.untyped, over, expects };
}

/** Checks the type where both sides are known already, converting text that has none. */
function conform(change: Patch, declaration: Node, { strict, report, budget }: MergeMode): Patch {
  const found = staticType(change);
  const wanted = staticType(declaration);
  if (!found || !wanted || wanted === 'null' || found === wanted) return change;
  const untyped = change.kind === 'scalar' && change.untyped === true;
  if (untyped && typeof change.value === 'string') budget.spend(change.value.length);
  const converted = untyped ? convertText(change, wanted, declaration) : undefined;
  if (converted)
    return converted.kind === 'list' ? { ...converted, items: converted.items as ScalarNode[] } : converted;
  if (!strict) return change;
  report.add('TypeMismatch', change.origin, typeMismatch(change, found, wanted, declaration));
  return unknown(change.origin);
}

function needsLateCheck(node: Node, declaration: Node, { strict }: MergeMode): boolean {
  if (node.kind === 'hole' || node.kind === 'unknown') return false;
  if (declaration.kind === 'hole' && declaration.type === 'secret') return true;
  return strict && (isWholePlaceholder(declaration) || isWholePlaceholder(node));
}

function combine(current: Node | undefined, declaration: Node | undefined, change: Patch, mode: MergeMode): Node {
  switch (change.kind) {
    case 'map':
      return mergeMap(current?.kind === 'map' ? current : blankMap(declaration, change, mode), change, mode);
    case 'list':
      return { kind: 'list', origin: change.origin, items: buildItems(change.items, mode), secret: change.secret };
    case 'index':
      return setItems(current, change, mode);
    case 'append':
    case 'mergeBy':
      return extendList(current, change, mode);
    default:
      return change as Node;
  }
}

function blankMap(declaration: Node | undefined, patch: MapPatch, { declares }: MergeMode): MapNode {
  if (declaration?.kind === 'map') return { ...declaration, origin: patch.origin, entries: new Map() };
  return emptyMap(patch.origin, !declares || declaration !== undefined || patch.entries.size === 0);
}

/** A list's contents are not declared, so they are not checked either. */
const forItems = (mode: MergeMode): MergeMode => ({ ...mode, declares: false, strict: false });

function buildItems(items: Patch[], mode: MergeMode): Node[] {
  mode.budget.spend(items.length);
  const itemMode = forItems(mode);
  return items.map((item) => build(item, itemMode) ?? unknown(item.origin));
}

function setItems(current: Node | undefined, change: Extract<Patch, { kind: 'index' }>, mode: MergeMode): Node {
  const items = current?.kind === 'list' ? [...current.items] : [];
  for (const [index, written] of [...change.entries].sort(([a], [b]) => a - b)) {
    const patch = typedLike(written, items[index] ?? items[0]);
    if (index <= items.length)
      items[index] = override(items[index], items[index], patch, mode) ?? unknown(patch.origin);
    else
      mode.report.add(
        'UndeclaredKey',
        patch.origin,
        `is past the end of its list. Use an index up to ${items.length}.`,
      );
  }
  return { kind: 'list', origin: change.origin, items, secret: false };
}

function extendList(current: Node | undefined, change: ListDirective, mode: MergeMode): Node {
  if (current?.kind === 'unknown') return current;
  const type = current && current.kind !== 'hole' ? staticType(current) : undefined;
  if (type && type !== 'list' && type !== 'null') {
    mode.report.add(
      'InvalidDirective',
      change.origin,
      `uses $${change.kind} on a ${type}. Give a whole list with {$replace: [...]}.`,
    );
    return unknown(change.origin);
  }
  const inherited = current?.kind === 'list' ? current.items : [];
  mode.budget.spend(inherited.length);
  const items =
    change.kind === 'append'
      ? [...inherited, ...buildItems(change.items, mode)]
      : mergeItems(inherited, change, forItems(mode));
  return { kind: 'list', origin: change.origin, items, secret: false } satisfies ListNode;
}

function mergeItems(inherited: Node[], change: Extract<Patch, { kind: 'mergeBy' }>, mode: MergeMode): Node[] {
  const identity = (item: Node | Patch): unknown => {
    const key = item.kind === 'map' ? item.entries.get(change.key) : undefined;
    return key?.kind === 'scalar' ? key.value : key?.kind === 'template' ? key.text : undefined;
  };
  const items: (Node | undefined)[] = [...inherited];
  const positions = new Map<unknown, number[]>();
  inherited.forEach((item, index) => {
    const id = identity(item);
    if (id !== undefined && !positions.get(id)?.push(index)) positions.set(id, [index]);
  });
  for (const { patch, remove } of change.items) {
    const id = identity(patch);
    const matches = positions.get(id) ?? [items.length];
    mode.budget.spend(matches.length * 16);
    for (const index of matches) items[index] = remove ? undefined : override(items[index], undefined, patch, mode);
    positions.set(id, matches);
  }
  return items.filter((item) => item !== undefined);
}
