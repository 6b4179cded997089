// The engine's offline interface. Start with Workspace: manifests in, objects and problems out.
export { explain, type Explanation, type Input, type Setting } from './explain.ts';
export type { Hydration } from './hydrator.ts';
export { changeCase } from './key-case.ts';
export { LIMITS } from './limits.ts';
export { toManifest } from './outputs/manifest.ts';
export type { RenderedObject } from './outputs/render.ts';
export type { Environment } from './placement/environments.ts';
export { isBase, type Target } from './placement/targets.ts';
export { layerKey, namespaceOf } from './placement/world.ts';
export { objectKey, sourceObjectOf, type ObjectRef } from './sources/locate.ts';
export type { Override } from './sources/overrides.ts';
export { isDirectiveKey } from './values/compile.ts';
export { showValue } from './values/show.ts';
export { MASKED_TEXT, UNKNOWN_TEXT, type MapValue, type Value } from './values/value.ts';
export { Workspace, type Job, type Query, type Rendering, type WorkspaceOptions } from './workspace.ts';
