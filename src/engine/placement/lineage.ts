import { didYouMean } from '../../api/near-name.ts';
import type { Problem } from '../../api/problem.ts';
import type { ConfigLayer } from '../../api/types.ts';
import { LIMITS } from '../limits.ts';
import { fieldOrigin, problemAt, refOf } from '../origin.ts';
import { permits } from './consent.ts';
import { homeOf, layerKey, namespaceOf, type World } from './world.ts';

export interface Lineage {
  /** Depth first, left to right, each once. The layer itself is last. */
  layers: ConfigLayer[];
  /** The keys of all the bases that were looked for, found or not. */
  sought: Set<string>;
  problems: Problem[];
}

export function resolveLineage(layer: ConfigLayer, world: World): Lineage {
  const home = homeOf(namespaceOf(layer), world);
  const mayExtend = (base: ConfigLayer): boolean => permits(home, { to: 'extend', base });
  const layers = new Set<ConfigLayer>();
  const sought = new Set<string>();
  const problems: Problem[] = [];

  const visit = (current: ConfigLayer, trail: string[]): void => {
    for (const [index, { name, namespace = namespaceOf(current) }] of (current.spec?.extends ?? []).entries()) {
      const [key, origin] = [`${namespace}/${name}`, fieldOrigin(refOf(current), 'extends', index)];
      const base = world.layer(namespace, name);
      if (sought.size > LIMITS.inheritance) return;
      sought.add(key);
      if (trail.includes(key)) {
        const ring = [...trail.slice(trail.indexOf(key)), key].join(' -> ');
        problems.push(problemAt('InheritanceCycle', origin, `closes a cycle: ${ring}. Remove one of these links.`));
      } else if (sought.size > LIMITS.inheritance) {
        problems.push(problemAt('LimitExceeded', origin, `makes more than ${LIMITS.inheritance} bases. Use fewer.`));
      } else if (!base || !mayExtend(base)) {
        const visible = [...world.layersIn(namespace)].filter((other) => other !== layer && mayExtend(other));
        const near = didYouMean(
          name,
          visible.map(({ metadata }) => metadata.name),
        );
        const fix =
          namespace === home.name
            ? '. ' + near + 'Create it, or correct the name.'
            : ` or is not shared with ${home.name}. ${near}Create it, or add ${home.name} to its shareWith.`;
        problems.push(problemAt('LayerNotFound', origin, `names ${key}, which does not exist${fix}`));
      } else if (!layers.has(base)) visit(base, [...trail, key]);
    }
    layers.add(current);
  };
  visit(layer, [layerKey(layer)]);
  return { layers: [...layers], sought, problems };
}
