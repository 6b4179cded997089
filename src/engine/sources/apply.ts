import { FormatError } from '../../formats/index.ts';
import { childOrigin, HIDDEN_KEY, type Origin } from '../origin.ts';
import { permits } from '../placement/consent.ts';
import type { NamespaceInfo } from '../placement/selectors.ts';
import type { Target } from '../placement/targets.ts';
import { merge } from '../values/merge.ts';
import type { MapNode, Node, Patch } from '../values/node.ts';
import type { Run } from '../values/run.ts';
import type { Gap } from '../values/scope.ts';
import { unknown } from '../values/value.ts';
import type { CompiledSource } from './compile.ts';
import { locateSource, sourceContext, type ReadSource } from './locate.ts';
import { emptyPatch, nodeAt, originAt, setPatch } from './patches.ts';
import { readSourceData } from './read.ts';

export interface SourceAccess {
  target: Target;
  home: NamespaceInfo;
  read: ReadSource;
  run: Run;
}

/** Merges one source over `root`. What cannot be read is added to `gaps`, so that it causes no further problems. */
export function applySource(
  root: MapNode,
  source: CompiledSource,
  access: SourceAccess,
  strict: boolean,
  gaps: Gap[],
): MapNode {
  const { run } = access;
  run.current = source.origin;
  const declared = nodeAt(root, source.into);
  const data = load(source, access, declared);
  if (data === undefined) return root;

  const secret = source.kind === 'Secret' && data !== 'failed';
  run.hasSecrets ||= secret;
  const mode = { declares: false, strict, report: run.report, budget: run.budget };
  if (typeof data !== 'string') return merge(root, placeAt(root, source, data), mode);

  gaps.push({ path: source.into, secret, total: data === 'failed' });
  const standIn =
    declared?.kind === 'map' || source.spec.optional
      ? declared && blankOut(declared, originAt(source.origin, source.into), source, secret)
      : unknown(originAt(source.origin, source.into), secret);
  return standIn ? merge(root, placeAt(root, source, standIn), { ...mode, strict: false }) : root;
}

function load(
  source: CompiledSource,
  { target, home, read, run }: SourceAccess,
  declared: Node | undefined,
): Patch | undefined | 'unknown' | 'failed' {
  if (source.broken) return 'failed';
  const ref = locateSource(source, target, home);
  const found = ref && read(ref);
  if (found === 'unknown') return found;
  const object = found && permits(home, { to: 'useSecretOfType', type: found.type }) ? found : undefined;
  const key = source.key?.(sourceContext(target));
  if (!object || (key !== undefined && !object.data.has(key))) {
    if (source.spec.optional) return undefined;
    run.report.add(
      'SourceNotFound',
      source.origin,
      object ? 'is not there: the object has no such key. Add the key, or set optional: true.' : notFound(source),
    );
    return 'failed';
  }
  try {
    const patch = readSourceData(source, object, key, declared, run.budget);
    if (patch.kind === 'map' || source.into.length > 0) return patch;
    throw new FormatError(
      'It is not a map, so it cannot merge at the root. Set "into", or "format" if it should be parsed.',
    );
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const { line, overLimit } = error.place;
    run.report.add(
      overLimit ? 'LimitExceeded' : 'InvalidSource',
      source.origin,
      `cannot be read${line ? ` at line ${line}` : ''}. ${error.sentence}`,
    );
    return 'failed';
  }
}

/** The same words for an object that is missing and one that is off limits. */
function notFound({ kind, spec, namespace }: CompiledSource): string {
  if (namespace) return 'is not there. Create the object, or set optional: true.';
  const [where, consent] =
    spec.from === 'Layer'
      ? ["that layer's", 'set shared: true on the source']
      : ['the target', "list it in the profile's allowSecrets"];
  const allow = kind === 'Secret' ? `, ${consent} if the layer is in another namespace` : '';
  return `is not in ${where} namespace, or may not be read. Create it${allow}, or set optional: true.`;
}

/** Wraps a patch in its `into`. The first segment that is not declared declares itself. */
function placeAt(root: MapNode, { into, origin }: CompiledSource, value: Patch): Patch {
  if (into.length === 0) return value;
  const firstNew = into.findIndex((_, depth) => !nodeAt(root, into.slice(0, depth + 1)));
  if (firstNew < 0 || typeof into[firstNew] === 'number') return setPatch(emptyPatch(origin), into, value);
  const [known, rest] = [into.slice(0, firstNew + 1), into.slice(firstNew + 1)];
  const at = originAt(origin, known);
  const inner = rest.length > 0 ? setPatch(emptyPatch(at), rest, value) : value;
  return setPatch(emptyPatch(origin), known, { kind: 'declare', origin: at, value: inner });
}

/** Makes unknown the values that plainly wait for a source: required keys, nulls and empty strings. */
function blankOut(node: Node, origin: Origin, source: CompiledSource, secret: boolean): Patch | undefined {
  if (node.origin.key === HIDDEN_KEY) return undefined;
  if (node.kind === 'map') {
    const patch = emptyPatch(origin);
    for (const [key, child] of node.entries) {
      const blank = blankOut(child, childOrigin(origin, key), source, secret);
      if (blank) patch.entries.set(key, blank);
    }
    return patch;
  }
  const isEmpty = node.kind === 'scalar' && (node.value === '' || node.value === null) && !source.spec.optional;
  if (node.kind === 'hole' ? !node.required : !isEmpty) return undefined;
  // Nothing says that this source is the one that fills it, so only a key declared secret is known to be.
  return unknown(origin, secret && (source.into.length > 0 || (node.kind === 'hole' && node.type === 'secret')));
}
