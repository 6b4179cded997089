// The commands work from the current specs, which are not always what the outputs were made from.
import { abridge } from '../api/plural.ts';
import type { ConfigLayer, EnvironmentStatus } from '../api/types.ts';
import { layerKey, namespaceOf, type Query, type Workspace } from '../engine/index.ts';
import { tell } from './terminal.ts';

export function warnOfHeld(workspace: Workspace, query: Query): void {
  for (const layer of workspace.selectLayers(query)) {
    const [key, state] = [layerKey(layer), stateOf(layer, workspace, query)];
    if (!state) continue;
    tell(
      `warning: ${key} ${state}, so its outputs may differ from the spec shown here. "laminate diff --layer ${key}" shows how.`,
    );
  }
}

/** For a user who chose no namespace, and may take the context's for the whole cluster. */
export function tellOfHeldElsewhere(workspace: Workspace, query: Query): void {
  if (query.namespace === undefined || query.layers) return;
  const everywhere = { ...query, namespace: undefined };
  const keys = workspace.layers
    .filter((layer) => namespaceOf(layer) !== query.namespace)
    .filter((layer) => behind(layer, workspace, everywhere).some(isHeld))
    .map(layerKey);
  if (keys.length > 0)
    tell(`Only the namespace ${query.namespace} was compared. Held back elsewhere: ${abridge(keys)}. Pass -n or -A.`);
}

const isHeld = ({ pinned, waiting }: EnvironmentStatus): boolean => pinned === true || waiting !== undefined;

function behind(layer: ConfigLayer, workspace: Workspace, query: Query): EnvironmentStatus[] {
  const { revision, environments = [] } = layer.status ?? {};
  const shown = query.targetNamespaces
    ? workspace.jobs({ ...query, layers: [layerKey(layer)] }).map(({ target }) => target.environment?.name)
    : query.environments;
  return environments.filter(({ name, live }) => live !== revision && (shown?.includes(name) ?? true));
}

/** Empty for a layer whose outputs follow its spec. */
function stateOf(layer: ConfigLayer, workspace: Workspace, query: Query): string {
  if (layer.spec?.suspend) return 'is suspended';
  const states = new Map<string, string[]>();
  for (const environment of behind(layer, workspace, query)) {
    const { name, live, pinned, failing } = environment;
    const state = isHeld(environment) ? 'is held back in' : failing ? 'has errors in' : 'is not yet delivered to';
    const where = `${name} (${live ? `${pinned ? 'pinned to' : 'revision'} ${live}` : 'no revision yet'})`;
    states.set(state, [...(states.get(state) ?? []), where]);
  }
  return [...states].map(([state, places]) => `${state} ${abridge(places)}`).join(' and ');
}
