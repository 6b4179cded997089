import { Directive, isMergeable, kindOf, same, type Node, type Tree, type Value } from './tree.ts';

export interface DifferenceOptions {
  /** Whether to keep a value although it equals the inherited one. */
  isDeliberate?: (node: Node) => boolean;
  /** Write a list that only grew as `$append`. */
  append?: boolean;
}

/** `$required` and `$optional` declare a key without setting it. */
export function valueOf(node: Node | undefined): Value | undefined {
  return node?.value instanceof Directive ? undefined : node?.value;
}

export function declaration(name: '$required' | '$optional', example: Value): Node {
  const kind = kindOf(example);
  return { value: new Directive(name, kind === 'null' ? 'string' : kind) };
}

/** Declarations that some section has overruled with `$replace`, so that those below it cannot rely on them. */
const overruled = new WeakSet<Node>();
/** A map that `defaults` does not spell out accepts any key, so what is declared for it is never printed. */
const unprinted = new WeakMap<Node, Tree>();

/**
 * The section that turns `inherited` into `wanted`. Keys that `defaults` lacks are added to it as `$optional`.
 * Call it for a parent before its children.
 */
export function difference(
  inherited: Tree,
  wanted: Tree,
  defaults: Tree | undefined,
  options: DifferenceOptions,
): Tree {
  const section: Tree = new Map();
  for (const [key, node] of wanted) {
    if (node.value instanceof Directive) continue;
    if (defaults && !defaults.has(key)) defaults.set(key, declaration('$optional', node.value));
    const deliberate = options.isDeliberate?.(node) ?? false;
    const value = override(valueOf(inherited.get(key)), node.value, defaults?.get(key), options, deliberate);
    if (value !== undefined) section.set(key, deliberate ? { ...node, value } : { value });
  }
  for (const [key, node] of inherited) {
    const gone = valueOf(node) !== undefined && valueOf(wanted.get(key)) === undefined;
    if (gone) section.set(key, { value: new Directive('$delete', true) });
  }
  return section;
}

function override(
  old: Value | undefined,
  value: Value,
  declaredBy: Node | undefined,
  options: DifferenceOptions,
  deliberate: boolean,
): Value | undefined {
  const declared = declaredBy && !overruled.has(declaredBy) ? declaredBy.value : undefined;
  if (isMergeable(old) && isMergeable(value)) {
    const changes = difference(old, value, declarationsIn(declaredBy), options);
    return changes.size > 0 ? changes : undefined;
  }
  if (!deliberate && same(old, value)) return undefined;
  if (!canBeSetPlainly(old, value, declared)) {
    if (declaredBy) overruled.add(declaredBy);
    return new Directive('$replace', value);
  }
  const grew = options.append && Array.isArray(old) && Array.isArray(value) && old.length > 1;
  return grew && same(old, value.slice(0, old.length)) ? new Directive('$append', value.slice(old.length)) : value;
}

function declarationsIn(map: Node | undefined): Tree | undefined {
  if (!map || overruled.has(map)) return undefined;
  if (isMergeable(map.value) && map.value.size > 0) return map.value;
  if (!unprinted.has(map)) unprinted.set(map, new Map());
  return unprinted.get(map);
}

function canBeSetPlainly(old: Value | undefined, value: Value, declared: Value | undefined): boolean {
  const kind = kindOf(value);
  if (old === null || (old === undefined && declared === null)) return true;
  // A map would be merged into the one before it.
  if (old !== undefined) return kind !== 'map' && (kindOf(old) === kind || declared === null);
  if (declared instanceof Directive) return declared.argument === kind;
  return declared !== undefined && kind !== 'map' && kindOf(declared) === kind;
}
