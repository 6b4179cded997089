// Shorthands for tests that build their manifests in code.
import { API_VERSION } from '../../src/api/names.ts';
import { Workspace } from '../../src/engine/index.ts';

export const JSON_OUTPUT = [{ kind: 'ConfigMap', files: [{ name: 'out.json' }] }];

const object = (apiVersion: string, kind: string, name: string, rest: object, namespace = 'default'): any => ({
  apiVersion,
  kind,
  metadata: kind === 'EnvironmentProfile' ? { name } : { name, namespace },
  ...rest,
});

export const layer = (spec: object, name = 'app') =>
  object(API_VERSION, 'ConfigLayer', name, { spec: { outputs: JSON_OUTPUT, ...spec } });
export const profile = (name: string, spec: object = {}) => object(API_VERSION, 'EnvironmentProfile', name, { spec });
export const secret = (name: string, stringData: object) => object('v1', 'Secret', name, { stringData });
export const configMap = (name: string, data: object) => object('v1', 'ConfigMap', name, { data });
export const HERE = { namespaces: { names: ['default'] } };

export const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
export const keys = (count: number, value: (index: number) => unknown = () => 1, stem = 'k') =>
  Object.fromEntries(times(count, (index) => [stem + index, value(index)]));
export const nest = (depth: number, leaf: unknown): unknown => (depth === 0 ? leaf : { x: nest(depth - 1, leaf) });

export function render(...manifests) {
  const { renderings, problems } = new Workspace(manifests).render();
  const objects = renderings.flatMap((rendering) => rendering.objects);
  return { objects, problems, codes: [...new Set(problems.map(({ code }) => code))] };
}

/** The value of one placeholder, or the code of its problem. */
export function evaluate(expression: string, defaults: object = {}) {
  const { objects, codes } = render(layer({ defaults: { ...defaults, result: `\${${expression}}` } }));
  return codes[0] ?? JSON.parse(objects[0].data.get('out.json') as string).result;
}
