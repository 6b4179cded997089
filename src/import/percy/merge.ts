import { didYouMean } from '../../api/near-name.ts';
import { ImportError, type Report } from '../report.ts';
import { isTree, kindOf, mapStrings, walk, type Node, type Tree, type Value } from '../tree.ts';
import type { Dialect } from './read-yaml.ts';
import { childOf, stepsOf } from './templates.ts';

export interface MergeContext {
  environment: string;
  dialect: Dialect;
  file: string;
  aliased: Set<Value>;
  report: Report;
}

/** Applies an environment's overrides by Percy's rules. Neither argument is changed. */
export function mergeSection(parent: Tree, section: Tree, context: MergeContext, prefix = ''): Tree {
  let result: Tree = new Map(parent);
  if (context.dialect === '1.0' && context.aliased.has(parent) && section.size > 0) {
    const message = `Percy 1.0 also applies an override of ${prefix.slice(0, -1)} to its YAML aliases. The import does not.`;
    context.report.warn(message, { file: context.file });
  }
  for (const [key, node] of section) {
    if (key === 'inherits') continue;
    const name = prefix + key;
    const merged = context.report.attempt(context.file, () => {
      const change = (old: Node): Node => overridden(old, node, name, context);
      const old = result.get(key);
      if (old) return result.set(key, change(old));
      return (updateAt(result, stepsOf(key), change) as Tree | undefined) ?? added(result, key, node, name, context);
    });
    result = merged ?? result;
  }
  return result;
}

/** Undefined if there is nothing at these steps. */
function updateAt(parent: Value, [step = '', ...rest]: string[], change: (old: Node) => Node): Value | undefined {
  const old = childOf(parent, step);
  const inner = old && rest.length > 0 ? updateAt(old.value, rest, change) : undefined;
  if (!old || (rest.length > 0 && inner === undefined)) return undefined;
  const node = inner === undefined ? change(old) : { ...old, value: inner };
  return Array.isArray(parent) ? parent.with(Number(step), node) : new Map(parent as Tree).set(step, node);
}

function added(parent: Tree, key: string, node: Node, name: string, context: MergeContext): Tree {
  const isVariable = name.startsWith('variables.');
  if (context.dialect === '1.0' || !(isVariable || key === 'variables')) {
    const advice = didYouMean(key, parent.keys()) || 'Declare it there first.';
    const message = `${context.environment} sets ${name}, a key that default does not declare. ${advice}`;
    throw new ImportError('UndeclaredKey', message.trim(), { line: node.line });
  }
  if (!isVariable || name !== key) return parent.set(key, stamped(node, context));
  const variables = parent.get('variables')?.value;
  const value = new Map(isTree(variables) ? variables : []).set(key.slice('variables.'.length), stamped(node, context));
  return parent.set('variables', { value });
}

function overridden(old: Node, node: Node, name: string, context: MergeContext): Node {
  const { environment } = context;
  if (isTree(old.value) && isTree(node.value)) {
    return { ...node, setIn: environment, value: mergeSection(old.value, node.value, context, `${name}.`) };
  }
  if (!typesOf(old.value).some((type) => typesOf(node.value).includes(type))) {
    const kinds = `a ${kindOf(node.value)} where it inherits a ${kindOf(old.value)}`;
    throw new ImportError('TypeMismatch', `${environment} gives ${name} ${kinds}. Use one type for both.`, {
      line: node.line,
    });
  }
  return stamped(node, context);
}

/** Percy goes by JavaScript's `typeof`, for which maps, lists, null and unquoted dates are all objects. */
function typesOf(value: Value): string[] {
  if (typeof value === 'string' && /^\d{4}-\d\d?-\d\d?(?:$|[Tt ])/.test(value)) return ['string', 'object'];
  return [typeof value === 'object' ? 'object' : kindOf(value)];
}

function stamped(node: Node, { environment }: MergeContext): Node {
  const copy = mapStrings(node, (text) => text);
  walk([copy], (each) => void (each.setIn = environment));
  return copy;
}
