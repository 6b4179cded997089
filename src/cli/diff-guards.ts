// Compares the settings that guard an environment. They change no output, so comparing objects misses them.
import { APPROVED_PREFIX, PINNED_PREFIX } from '../api/names.ts';
import type { ConfigLayer, NamespaceSet } from '../api/types.ts';
import { layerKey, type Environment, type Query, type Workspace } from '../engine/index.ts';
import type { Json } from '../formats/data.ts';
import { canonicalJson } from '../formats/json.ts';
import { differencesOf } from './diff-objects.ts';
import type { Comparison, Difference } from './diff-output.ts';

/** One comparison for each profile or layer whose guards differ. */
export function compareGuards(before: Workspace, after: Workspace, query: Query): Comparison[] {
  const profiles = environmentsAsked([before, after], query).map((name): Comparison => {
    const [old, next] = [before.environments.get(name), after.environments.get(name)];
    const differences = [...differencesOf('', profileGuards(old), profileGuards(next)), ...compareRules(old, next)];
    return { title: `EnvironmentProfile ${name}`, environment: name, differences };
  });
  const earlier = new Map(before.layers.map((layer) => [layerKey(layer), layer]));
  const layers = after.selectLayers(query).map((layer): Comparison => {
    const [old, next] = [earlier.get(layerKey(layer)), layer].map((side) => layerGuards(side, query));
    return { title: `ConfigLayer ${layerKey(layer)}`, differences: differencesOf('', old, next) };
  });
  return [...profiles, ...layers].filter(({ differences }) => differences.length > 0);
}

function environmentsAsked(workspaces: Workspace[], query: Query): string[] {
  const names = workspaces.flatMap((workspace) =>
    query.layers || query.targetNamespaces
      ? workspace.jobs(query).flatMap(({ target }) => target.environment?.name ?? [])
      : (query.environments ?? workspace.environments.all.map(({ name }) => name)),
  );
  return [...new Set(names)].sort();
}

/** The gate is the one in effect, so that leaving a gated parent shows too. */
function profileGuards(environment: Environment | undefined): Json {
  const { after, soak, approval } = environment?.promotion ?? {};
  const { allowLayersFrom, allowSecrets } = environment?.profile.spec ?? {};
  return present({
    promotion: unlessEmpty({ after: asSet(after), soak, approval: approval === 'Manual' ? approval : undefined }),
    allowLayersFrom: namespaceSet(allowLayersFrom),
    allowSecrets: asSet(allowSecrets),
  });
}

/** Whole rules, inherited ones too, so that removing the first does not show as a change to all the rest. */
function compareRules(before: Environment | undefined, after: Environment | undefined): Difference[] {
  const rulesOf = (side: Environment | undefined): Map<string, Json> =>
    new Map(side?.chain.flatMap(({ spec }) => spec?.rules ?? []).map((rule) => [canonicalJson(rule), rule]));
  const only = (side: Map<string, Json>, other: Map<string, Json>): Json[] =>
    [...side].filter(([key]) => !other.has(key)).map(([, rule]) => rule);
  const [old, next] = [rulesOf(before), rulesOf(after)];
  return [
    ...only(old, next).map((rule): Difference => ({ subject: '', path: 'rules', change: 'removed', before: rule })),
    ...only(next, old).map((rule): Difference => ({ subject: '', path: 'rules', change: 'added', after: rule })),
  ];
}

function layerGuards(layer: ConfigLayer | undefined, { environments }: Query): Json {
  const { suspend, deletionPolicy, shareWith, sources = [] } = layer?.spec ?? {};
  const decisions = (prefix: string): Json | undefined =>
    unlessEmpty(
      Object.fromEntries(
        Object.entries(layer?.metadata.annotations ?? {})
          .filter(([key]) => key.startsWith(prefix))
          .map(([key, revision]) => [key.slice(prefix.length), revision] as const)
          .filter(([name]) => environments?.includes(name) ?? true),
      ),
    );
  const shared = sources.flatMap(({ shared, secret }) =>
    shared && secret ? [secret.name, secret.key].filter(Boolean).join('/') : [],
  );
  return present({
    suspend: suspend || undefined,
    deletionPolicy: deletionPolicy === 'Orphan' ? deletionPolicy : undefined,
    shareWith: namespaceSet(shareWith),
    shared: asSet(shared),
    approved: decisions(APPROVED_PREFIX),
    pinned: decisions(PINNED_PREFIX),
  });
}

// A default that is spelt out, or a list in another order, is no change.
type Fields = Record<string, Json | undefined>;

const present = (fields: Fields): Record<string, Json> =>
  Object.fromEntries(Object.entries(fields).filter((entry): entry is [string, Json] => entry[1] !== undefined));

const unlessEmpty = (fields: Fields): Json | undefined =>
  Object.keys(present(fields)).length > 0 ? present(fields) : undefined;

const asSet = (names: string[] | undefined): Json | undefined =>
  names?.length ? [...new Set(names)].sort() : undefined;

const namespaceSet = (set: NamespaceSet | undefined): Json | undefined =>
  unlessEmpty({ names: asSet(set?.names), selector: set?.selector });
