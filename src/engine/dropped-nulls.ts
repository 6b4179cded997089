import { findBareNulls } from '../api/bare-nulls.ts';
import { LAST_APPLIED } from '../api/names.ts';
import type { ConfigLayer, EnvironmentProfile } from '../api/types.ts';
import { getKey, isObject, type Json, type JsonObject } from '../formats/data.ts';
import type { Path } from '../formats/path.ts';

/**
 * Plain `kubectl apply` drops nulls from a spec, but keeps them in its last-applied annotation. This notes them on
 * the resource, and lets go of the annotation.
 */
export function withDroppedNulls<T extends ConfigLayer | EnvironmentProfile>(resource: T): T {
  const { [LAST_APPLIED]: lastApplied, ...annotations } = resource.metadata.annotations ?? {};
  if (lastApplied === undefined) return resource;
  const result = { ...resource, metadata: { ...resource.metadata, annotations } };
  const applied = lastApplied.includes('null') ? appliedSpec(lastApplied) : undefined;
  if (!applied) return result;

  const live = (resource.spec ?? {}) as JsonObject;
  const droppedNulls = findBareNulls(applied).filter((path) => isStillMissing(live, path));
  const emptySections = Object.entries(isObject(applied.environments) ? applied.environments : {}).filter(
    ([, section]) => section === null,
  );
  if (emptySections.length > 0 && isObject(live.environments)) {
    result.spec = {
      ...live,
      environments: { ...Object.fromEntries(emptySections), ...live.environments },
    } as T['spec'];
  }
  return droppedNulls.length > 0 ? { ...result, droppedNulls } : result;
}

function appliedSpec(text: string): JsonObject | undefined {
  try {
    const { spec } = JSON.parse(text) as JsonObject;
    return isObject(spec) ? spec : undefined;
  } catch {
    return undefined;
  }
}

/** The annotation goes stale when another tool edits the spec, so it counts only while the key is still absent. */
function isStillMissing(spec: JsonObject, path: Path): boolean {
  let parent: Json | undefined = spec;
  for (const segment of path.slice(0, -1)) {
    parent = typeof parent === 'object' ? getKey(parent as JsonObject | null, String(segment)) : undefined;
  }
  return isObject(parent) && !Object.hasOwn(parent, String(path.at(-1)));
}
