import { abridge } from '../api/plural.ts';
import { layerKey, type Query, type Workspace } from '../engine/index.ts';
import { tell } from './terminal.ts';

/** The commands work from the current specs, which are not always what the outputs were made from. */
export function warnOfHeld(workspace: Workspace, query: Query): void {
  for (const layer of workspace.selectLayers(query)) {
    const key = layerKey(layer);
    const { revision, environments = [] } = layer.status ?? {};
    const shown = query.targetNamespaces
      ? workspace.jobs({ ...query, layers: [key] }).map(({ target }) => target.environment?.name)
      : query.environments;
    const held = environments
      .filter(({ name, live }) => live !== revision && (shown?.includes(name) ?? true))
      .map(
        ({ name, live, pinned }) =>
          `${name} (${live ? `${pinned ? 'pinned to' : 'revision'} ${live}` : 'no revision yet'})`,
      );
    const state = layer.spec?.suspend ? 'is suspended' : held.length > 0 && `is held back in ${abridge(held)}`;
    if (!state) continue;
    tell(
      `warning: ${key} ${state}, so its outputs may differ from the spec shown here. "laminate diff --layer ${key}" shows how.`,
    );
  }
}
