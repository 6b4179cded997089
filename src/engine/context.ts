import type { StringMap } from '../api/types.ts';
import { childOrigin, sectionOrigin, type Origin } from './origin.ts';
import type { Target } from './placement/targets.ts';
import { emptyMap, type MapNode, type Node } from './values/node.ts';
import type { Run } from './values/run.ts';
import { Scope } from './values/scope.ts';
import { scalar, unknown } from './values/value.ts';

const ORIGIN = childOrigin(sectionOrigin({ label: 'the target' }), 'ctx');

function mapNode(texts: StringMap, origin: Origin): MapNode {
  const entries = Object.entries(texts).map(([key, text]): [string, Node] => [
    key,
    scalar(text, childOrigin(origin, key), false),
  ]);
  return { ...emptyMap(origin, true), entries: new Map(entries) };
}

/** What `ctx` means. With no layer, as when a profile is checked by itself, nothing is known but the environment. */
export function contextScope({ environment, namespace, standIn }: Target, layer: string | undefined, run: Run): Scope {
  const root = mapNode(
    { ...(environment && { environment: environment.name }), namespace: namespace.name, layer: layer ?? '' },
    ORIGIN,
  );
  const maps = ['labels', 'annotations'] as const;
  for (const name of maps) root.entries.set(name, mapNode(standIn ? {} : namespace[name], childOrigin(ORIGIN, name)));
  if (layer === undefined) for (const name of ['layer', 'namespace']) root.entries.set(name, unknown(ORIGIN));
  return new Scope(root, {
    run,
    gaps: namespace.assumed || standIn ? maps.map((name) => ({ path: [name], secret: false })) : [],
  });
}
