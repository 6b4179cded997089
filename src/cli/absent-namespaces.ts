// In a cluster, a namespace that does not exist simply gets no outputs, so a slip in its name would pass unseen.
import { didYouMean } from '../api/near-name.ts';
import { abridge } from '../api/plural.ts';
import type { Manifest } from '../api/types.ts';
import { layerKey, namespaceOf } from '../engine/index.ts';
import { aimedAt } from '../engine/promotion/revision.ts';
import type { Inputs } from './inputs.ts';
import { tell } from './terminal.ts';

type Mention = [field: string, names: string[] | undefined];

/** Looks at the selected layers, the profiles that they reach, and the profiles among `given`. */
export function warnOfAbsentNamespaces(inputs: Inputs, given: Manifest[] = []): void {
  if (!inputs.seesAllNamespaces) return;
  const existing = new Set([...inputs.workspace.worlds[0]!.namespaces()].map(({ name }) => name));
  const absent = new Map<string, Set<string>>();
  for (const [field, names = []] of [...inLayers(inputs, given), ...inProfiles(inputs, given)]) {
    for (const name of names) if (!existing.has(name)) absent.set(name, new Set(absent.get(name)).add(field));
  }
  for (const [name, fields] of absent) {
    const advice = `${didYouMean(name, existing)}Create it, or correct the name.`;
    tell(`warning: the namespace ${name} does not exist, and is named in ${abridge([...fields])}. ${advice}`);
  }
}

function inLayers({ workspace, query }: Inputs, given: Manifest[]): Mention[] {
  return workspace.selectLayers(query).flatMap((layer): Mention[] => {
    const subject = `ConfigLayer ${layerKey(layer)}`;
    return [
      [`${subject} metadata.namespace`, [namespaceOf(layer)]],
      [`${subject} targets.namespaces`, layer.spec?.targets?.namespaces?.names],
      [`${subject} shareWith`, given.length > 0 ? layer.spec?.shareWith?.names : []],
    ];
  });
}

function inProfiles({ workspace, query }: Inputs, given: Manifest[]): Mention[] {
  const world = workspace.worlds[0]!;
  const applied = new Set(given.flatMap(({ kind, metadata }) => (kind === 'EnvironmentProfile' ? metadata.name : [])));
  // A layer that names its namespaces, or stays at home, does not depend on a profile's other ones.
  const reached = new Set(
    workspace
      .selectLayers(query)
      .filter(({ spec: { targets } = {} }) => targets && (!targets.namespaces || targets.namespaces.selector))
      .flatMap((layer) => aimedAt(layer, workspace.place(layer).home, world)),
  );
  return world.environments.all
    .filter((each) => (applied.has(each.name) || reached.has(each)) && world.environments.isLocal(each))
    .filter(({ name }) => query.environments?.includes(name) ?? true)
    .flatMap(({ name, profile: { spec } }): Mention[] => [
      [`EnvironmentProfile ${name} namespaces`, spec?.namespaces?.names],
      [`EnvironmentProfile ${name} allowLayersFrom`, applied.has(name) ? spec?.allowLayersFrom?.names : []],
    ]);
}
