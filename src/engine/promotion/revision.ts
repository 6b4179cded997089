// The stored form of a revision and its name are promises to users: change neither without a new version.
import { createHash } from 'node:crypto';
import type { Problem } from '../../api/problem.ts';
import type { ConfigLayer, EnvironmentProfile, SourceSpec } from '../../api/types.ts';
import { canonicalJson } from '../../formats/json.ts';
import type { Recipe } from '../hydrator.ts';
import { fieldOrigin, problemAt, refOf } from '../origin.ts';
import { permits } from '../placement/consent.ts';
import { covers, type Environment } from '../placement/environments.ts';
import { namesNamespace, selects, selectsAnything, type NamespaceInfo } from '../placement/selectors.ts';
import { isBase } from '../placement/targets.ts';
import { layerKey, namespaceOf, type World } from '../placement/world.ts';

export const SNAPSHOT_VERSION = 1;

export interface Snapshot {
  /** Bases first. */
  layers: ConfigLayer[];
  profiles: EnvironmentProfile[];
  /** The chain of each targeted environment, by profile name. */
  environments: [name: string, chain: string[]][];
}

type Resource = ConfigLayer | EnvironmentProfile;

const authored = { own: new WeakMap<Resource, Resource>(), inherited: new WeakMap<Resource, Resource>() };
const digests = new WeakMap<Resource, string>();

/** The environments that the specs aim at, whichever namespaces exist today, so that every cluster agrees. */
export function aimedAt(layer: ConfigLayer, home: NamespaceInfo, world: World): Environment[] {
  const wanted = layer.spec?.targets;
  return world.environments.all.filter((environment) => {
    const { namespaces, clusters } = environment.profile.spec ?? {};
    if (isBase(layer) || !selectsAnything(namespaces) || !covers(wanted?.environments, environment)) return false;
    // The labels of the layer's namespace differ from cluster to cluster.
    const mayHoldHome = selects(namespaces, home) || (clusters !== undefined && namespaces?.selector !== undefined);
    if (!wanted) return mayHoldHome;
    const named = wanted.namespaces && !wanted.namespaces.selector ? (wanted.namespaces.names ?? []) : undefined;
    const overlaps =
      !named || namespaces?.selector !== undefined || named.some((name) => namesNamespace(namespaces, name));
    return overlaps && (selects(namespaces, home) || permits(home, { to: 'write', namespace: undefined, environment }));
  });
}

export function takeSnapshot(lineage: ConfigLayer[], aimed: Environment[]): Snapshot {
  const profiles = [...new Set(aimed.flatMap(({ chain }) => chain))].sort((a, b) =>
    a.metadata.name < b.metadata.name ? -1 : 1,
  );
  return {
    layers: lineage.map((layer) => authoredPart(layer, layer === lineage.at(-1) ? 'own' : 'inherited')),
    profiles: profiles.map((profile) => authoredPart(profile, 'inherited')),
    environments: aimed.map(({ name, chain }) => [name, chain.map(({ metadata }) => metadata.name)]),
  };
}

/** Leaves out what always comes from the live object. */
function authoredPart<T extends Resource>(resource: T, role: keyof typeof authored): T {
  if (!authored[role].has(resource)) {
    const { kind, ...metadata } = refOf(resource);
    const spec = resource.kind === 'ConfigLayer' ? layerPart(resource, role === 'own') : profilePart(resource);
    authored[role].set(resource, { kind, metadata, spec, droppedNulls: resource.droppedNulls } as Resource);
  }
  return authored[role].get(resource) as T;
}

function profilePart({ spec: { values, labels, syntax } = {} }: EnvironmentProfile): object {
  return { values, labels, syntax };
}

function layerPart({ spec = {} }: ConfigLayer, own: boolean): object {
  const { defaults, schema, rules, strict, syntax, targets, outputs } = spec;
  const environments =
    spec.environments &&
    Object.fromEntries(Object.entries(spec.environments).map(([name, section]) => [name, section ?? {}]));
  const sources = spec.sources?.map((source) => ({ ...source, shared: undefined }));
  return { defaults, environments, sources, schema, rules, strict, syntax, ...(own && { targets, outputs }) };
}

const sha256 = (value: unknown): string => createHash('sha256').update(canonicalJson(value)).digest('hex');

/** 80 bits, since an approval names nothing else. The letter in front keeps YAML from reading it as a number. */
export function revisionName({ layers, profiles, environments }: Snapshot): string {
  const parts = [...layers, ...profiles].map((resource) => {
    if (!digests.has(resource)) digests.set(resource, sha256(resource));
    return digests.get(resource);
  });
  return `r${BigInt(`0x${sha256([parts, environments]).slice(0, 20)}`)
    .toString(32)
    .padStart(16, '0')}`;
}

/** Makes a stored revision renderable. What its bases share is decided by the live ones. */
export function restoreSnapshot(
  snapshot: Snapshot,
  home: NamespaceInfo,
  world: World,
): Recipe & { problems: Problem[] } {
  const problems: Problem[] = [];
  const layers = snapshot.layers.map((layer) => {
    if (namespaceOf(layer) === home.name) return layer;
    const live = world.layer(namespaceOf(layer), layer.metadata.name);
    if (!live || !permits(home, { to: 'extend', base: live })) {
      const fault = `is held at a revision that extends ${layerKey(layer)}, which does not exist or is not shared with ${home.name}. Share it again, or promote a newer revision.`;
      problems.push(problemAt('LayerNotFound', fieldOrigin(refOf(snapshot.layers.at(-1)!)), fault));
    }
    const isShared = ({ secret }: SourceSpec): boolean =>
      live?.spec?.sources?.some(
        (now) =>
          now.shared &&
          now.from === 'Layer' &&
          now.secret?.name === secret?.name &&
          [undefined, secret?.key].includes(now.secret?.key),
      ) ?? false;
    return {
      ...layer,
      spec: { ...layer.spec, sources: layer.spec?.sources?.map((source) => ({ ...source, shared: isShared(source) })) },
    };
  });
  const profiles = new Map(snapshot.profiles.map((profile) => [profile.metadata.name, profile]));
  const chains = new Map(
    snapshot.environments.map(([name, chain]) => [name, chain.map((member) => profiles.get(member)!)]),
  );
  return { layers, chains, problems };
}
