// The checks that no target covers: sections for environments where the layer is not rendered.
import { didYouMean } from '../api/near-name.ts';
import type { Problem } from '../api/problem.ts';
import type { ConfigLayer } from '../api/types.ts';
import type { Path } from '../formats/path.ts';
import { compileLayer } from './compile-resource.ts';
import type { Hydrator } from './hydrator.ts';
import { fieldsUnderDefaults, targetsWithoutNamespaces } from './layer-warnings.ts';
import { fieldOrigin, problemAt, refOf } from './origin.ts';
import type { Environment, Environments } from './placement/environments.ts';
import { selectsAnything, type NamespaceInfo } from './placement/selectors.ts';
import { isBase, type Target } from './placement/targets.ts';

const MAX_UNKNOWN = 100;

export function standInTarget(environment: Environment, namespace: NamespaceInfo): Target {
  return { namespace, environment, selecting: [environment], standIn: true };
}

/** The parts of a spec that never apply. `visible` are the environments that the layer may know about. */
export function idlePartProblems(layer: ConfigLayer, environments: Environments, visible: Environment[]): Problem[] {
  const unknown = (name: string, ...field: Path): Problem => {
    const near = didYouMean(
      name,
      visible.flatMap(({ chain }) => chain.map(({ metadata }) => metadata.name)),
    );
    const fault = `names no EnvironmentProfile, so it never applies. ${near}Create the profile, or correct the name.`;
    return { ...problemAt('UnknownEnvironment', fieldOrigin(refOf(layer), ...field), fault), environment: name };
  };
  const sections = Object.keys(layer.spec?.environments ?? {}).filter((name) => !environments.get(name));
  const listed = (['sources', 'outputs'] as const).flatMap((field) =>
    (layer.spec?.[field] ?? []).flatMap(({ environments: names = [] }, index) =>
      names.flatMap((name, at) => (environments.get(name) ? [] : { name, path: [field, index, 'environments', at] })),
    ),
  );
  return [
    ...sections.slice(0, MAX_UNKNOWN).flatMap((name) => [
      unknown(name, 'environments', name),
      ...compileLayer(layer)
        .sections.get(name)!
        .problems.map((problem) => ({ ...problem, environment: name })),
    ]),
    ...listed
      .slice(0, MAX_UNKNOWN)
      .map(({ name, path }): Problem => ({ ...unknown(name, ...path), severity: 'Warning' })),
    ...fieldsUnderDefaults(layer, environments),
    ...targetsWithoutNamespaces(layer, visible),
  ];
}

/** The environments in which a section can be checked. A parent or mixin is checked through those that use it. */
export function concreteEnvironments({ all }: Environments): Environment[] {
  const used = new Set(all.flatMap(({ chain }) => chain.slice(0, -1)));
  return all.filter(({ profile }) => selectsAnything(profile.spec?.namespaces) || !used.has(profile));
}

export function untargetedEnvironments(
  layer: ConfigLayer,
  environments: Environments,
  targeted: Iterable<Environment>,
): Environment[] {
  const sections = new Set(Object.keys(layer.spec?.environments ?? {}));
  for (const { chain } of targeted) for (const { metadata } of chain) sections.delete(metadata.name);
  if (sections.size === 0) return [];
  return concreteEnvironments(environments).filter(({ chain }) =>
    chain.some(({ metadata }) => sections.has(metadata.name)),
  );
}

/** Checks the layer in an environment with no namespace at hand, and so with no source data. */
export function checkIn(hydrator: Hydrator, environment: Environment, home: NamespaceInfo, blind: boolean): Problem[] {
  if (isBase(hydrator.layer))
    return hydrator.mergedFor(environment).problems.map((problem) => ({ ...problem, environment: environment.name }));
  return hydrator.render(standInTarget(environment, home), home, () => 'unknown', { blind }).problems;
}
