import { startsWith, type Path } from '../../formats/path.ts';
import { evaluateExpression } from '../cel/evaluate.ts';
import { clip, HIDDEN_KEY, type Origin } from '../origin.ts';
import { checkLate } from './late-check.ts';
import { describeMissing, missing, type Found, type Missing } from './lookup.ts';
import { article, isWholePlaceholder, staticType } from './node.ts';
import type { HoleNode, ListNode, MapNode, Node, TemplateNode } from './node.ts';
import { foreignHint, type Placeholder } from './placeholders.ts';
import type { Run } from './run.ts';
import {
  asSecret,
  checkSize,
  childOf,
  holdsSecret,
  holdsUnknown,
  listValue,
  mapValue,
  scalar,
  typeOfValue,
  unknown,
} from './value.ts';
import type { Value } from './value.ts';

/** A part of the tree that may hold more than can be seen, because its source is not at hand. */
export interface Gap {
  path: Path;
  secret: boolean;
  /** Anything may be there, declared or not. */
  total?: boolean;
}

export interface Surroundings {
  run: Run;
  gaps?: Gap[];
  /** What `profile` means. Inside a profile it is left out, and means the scope itself. */
  profile?: Scope;
  ctx?: Scope;
}

/** Interpolates one merged tree, on demand. */
export class Scope {
  readonly root: MapNode;
  readonly run: Run;
  readonly gaps: Gap[];
  private readonly profile: Scope;
  private readonly ctx: Scope;
  private readonly results = new Map<Placeholder, Value>();
  private readonly containers = new Map<Node, Value>();
  private readonly secretLists = new Map<ListNode, boolean>();

  constructor(root: MapNode, { run, gaps = [], profile, ctx }: Surroundings) {
    this.root = root;
    this.run = run;
    this.gaps = gaps;
    this.profile = profile ?? this;
    this.ctx = ctx ?? this;
  }

  value(node: Node): Value {
    if (node.expects || node.kind === 'template' || node.kind === 'hole')
      return this.run.once(node, this.computeChecked);
    return this.compute(node);
  }

  /** `presenceOnly` asks whether the key is there, without reading its value. */
  lookup(path: Path, presenceOnly = false, profile = this.profile): Found {
    const [scope, start] = this.ownerOf(path, profile);
    return scope.walk(path, start, presenceOnly);
  }

  /** As `lookup`, for an expression. It may count or search a map, so one that can still gain keys is unknown. */
  operand(path: Path, presenceOnly: boolean, profile = this.profile): Found {
    const found = this.lookup(path, presenceOnly, profile);
    if (found.kind !== 'map') return found;
    const [scope, start] = this.ownerOf(path, profile);
    const inScope = path.slice(start);
    const gap = scope.gaps.find((gap) => gap.path.length === inScope.length && startsWith(gap.path, inScope));
    const node = gap && inScope.length > 0 ? inScope.reduce(childNode, scope.root) : undefined;
    return node?.kind === 'map' && node.open ? unknown(found.origin, gap!.secret || holdsSecret(found)) : found;
  }

  /** The value of one placeholder. Its problems are reported against `origin`. */
  placeholder(placeholder: Placeholder, origin: Origin): Value {
    const known = this.results.get(placeholder);
    if (known) return known;
    const { content } = placeholder;
    if ('path' in content) {
      const found = this.lookup(content.path);
      return found.kind === 'missing'
        ? this.unresolved(placeholder, origin, content.path, found)
        : this.remember(placeholder, found);
    }
    const outcome = evaluateExpression(content, this.operand.bind(this), origin, this.run);
    if (outcome.kind === 'unresolved') return this.unresolved(placeholder, origin, outcome.path, outcome.found);
    if (outcome.kind !== 'failure') return this.remember(placeholder, outcome);
    const fault = `has ${clip(placeholder.text)}, which cannot be evaluated: ${outcome.cause}. Correct the expression or its inputs.`;
    return this.run.fail('InvalidExpression', origin, fault);
  }

  /** The scope that a path leads into, and how many of its segments name that scope. */
  private ownerOf([first]: Path, profile: Scope): [Scope, number] {
    return first === 'profile' ? [profile, 1] : first === 'ctx' ? [this.ctx, 1] : [this, first === 'self' ? 1 : 0];
  }

  /** A probe may not know yet that a list is secret, so its answers are not kept. */
  private remember(placeholder: Placeholder, value: Value): Value {
    if (value.kind === 'scalar' && !this.run.isProbing) this.results.set(placeholder, value);
    return value;
  }

  private unresolved({ text, syntax }: Placeholder, origin: Origin, path: Path, found: Missing): Value {
    return this.run.fail('UnresolvedReference', origin, () => {
      const name = clip(String(path[0]));
      const inProfile =
        found.depth === 0 && this.profile.root.entries.get(name)?.origin.key === name && this.profile !== this;
      const cause = inProfile
        ? `${name} is not set. Did you mean "profile.${name}"? `
        : describeMissing(path, found, this.run.report.wantsSuggestions);
      const foreign = found.depth === 0 && cause.endsWith('is not set. ') ? ` ${foreignHint(syntax)}` : '';
      return `has ${clip(text)}, but ${cause}Set it, or correct the placeholder.${foreign}`;
    });
  }

  private walk(path: Path, start: number, presenceOnly: boolean): Found {
    let node: Node = this.root;
    let inSecretList = false;
    let depth = start;
    for (; depth < path.length && (node.kind === 'map' || node.kind === 'list'); depth++) {
      const child = childNode(node, path[depth]!);
      if (node.kind === 'list') inSecretList ||= this.isSecretList(node);
      if (!child || isUnset(child)) return this.absent(node, path, start, depth);
      node = child;
    }
    if (presenceOnly && depth === path.length && node.kind !== 'unknown')
      return scalar(true, node.origin, inSecretList);
    const found = descend(this.valueOnce(node), path, depth);
    return inSecretList && found.kind !== 'missing' ? asSecret(found) : found;
  }

  /** A lookup table may be read by thousands of expressions. */
  private valueOnce(node: Node): Value {
    if (node.kind !== 'map' && node.kind !== 'list') return this.value(node);
    const value = this.containers.get(node) ?? this.value(node);
    if (!this.run.isProbing && !holdsUnknown(value)) this.containers.set(node, value);
    return value;
  }

  private absent(parent: MapNode | ListNode, path: Path, start: number, depth: number): Found {
    if (parent.kind === 'list') return missing(depth, listValue([], parent.origin));
    const wanted = path.slice(start, depth + 1);
    const couldAppear = parent.open || parent.declared.has(String(path[depth]));
    const gap = this.gaps.find(
      (gap) => startsWith(gap.path, wanted) || (startsWith(wanted, gap.path) && (couldAppear || gap.total)),
    );
    return gap ? unknown(parent.origin, gap.secret) : missing(depth, undefined, parent.entries);
  }

  /** An item is as secret as its list. A probe, because items may refer to each other. */
  private isSecretList(list: ListNode): boolean {
    if (list.secret || !this.run.hasSecrets) return list.secret;
    if (!this.secretLists.has(list)) {
      this.secretLists.set(list, false);
      this.secretLists.set(
        list,
        this.run.probe(() => holdsSecret(this.compute(list))),
      );
    }
    return this.secretLists.get(list)!;
  }

  private compute(node: Node): Value {
    switch (node.kind) {
      case 'map': {
        const entries = new Map<string, Value>();
        node.entries.forEach((child, key) => isUnset(child) || entries.set(key, this.value(child)));
        this.run.budget.spend(entries.size);
        // With no secret leaf below it, nothing else would keep a key from a secret file out of a ConfigMap.
        return mapValue(entries, node.origin, entries.size === 0 && node.origin.key === HIDDEN_KEY);
      }
      case 'list':
        this.run.budget.spend(node.items.length);
        return listValue(
          node.items.map((item) => this.value(item)),
          node.origin,
          node.secret || undefined,
        );
      case 'template':
        return this.interpolate(node);
      case 'hole':
        return this.run.fail('MissingValue', node.origin, missingValue(node));
      default:
        return node;
    }
  }

  private readonly computeChecked = (node: Node): Value => {
    const value = this.compute(node);
    const { expects: declaration } = node;
    if (!declaration) return value;
    const wanted = isWholePlaceholder(declaration)
      ? this.run.probe(() => typeOfValue(this.interpolate(declaration)))
      : staticType(declaration);
    return checkLate(node, value, declaration, wanted, this.run);
  };

  private interpolate({ parts, origin }: TemplateNode): Value {
    if (parts.length === 1) return { ...this.placeholder(parts[0] as Placeholder, origin), origin };
    let text = '';
    let secret = false;
    let known = true;
    for (const part of parts) {
      if (typeof part === 'string') {
        text += part;
        continue;
      }
      const value = this.placeholder(part, origin);
      secret ||= value.secret;
      if (value.kind === 'scalar' && !(value.value instanceof Uint8Array)) text += String(value.value);
      else {
        known = false;
        if (value.kind !== 'unknown') this.run.fail('TypeMismatch', origin, notText(part, value));
      }
      checkSize(text.length);
    }
    this.run.budget.spend(parts.length);
    this.run.budget.spendOnText(text.length);
    return known ? scalar(text, origin, secret) : unknown(origin, secret);
  }
}

const isUnset = (node: Node): boolean => node.kind === 'hole' && !node.required;

function childNode(parent: Node | undefined, segment: string | number): Node | undefined {
  if (parent?.kind === 'map') return parent.entries.get(String(segment));
  return parent?.kind === 'list' && typeof segment === 'number' ? parent.items[segment] : undefined;
}

function descend(start: Value, path: Path, from: number): Found {
  let value = start;
  for (let depth = from; depth < path.length && value.kind !== 'unknown'; depth++) {
    const child = childOf(value, path[depth]!);
    if (!child) return missing(depth, value);
    value = child;
  }
  return value;
}

function missingValue({ type }: HoleNode): string {
  return type === 'secret'
    ? 'is required, and nothing sets it. Read it from a Secret, with spec.sources.'
    : `is required, and nothing sets it. Give it ${article(type)} in the environment's section, an extending layer or a source.`;
}

function notText(placeholder: Placeholder, value: Value): string {
  const [what, fix] = value.kind === 'scalar' ? ['binary data', 'base64()'] : [`a ${value.kind}`, 'toJson() or join()'];
  return `has ${clip(placeholder.text)} inside text, but that is ${what}. Make it the whole string, or use ${fix}.`;
}
