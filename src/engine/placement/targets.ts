import { didYouMean } from '../../api/near-name.ts';
import type { Problem } from '../../api/problem.ts';
import type { ConfigLayer, LayerSpec } from '../../api/types.ts';
import { fieldOrigin, problemAt, refOf } from '../origin.ts';
import { permits } from './consent.ts';
import { covers, type Environment } from './environments.ts';
import { namesNamespace, selects, selectsAnything, type NamespaceInfo } from './selectors.ts';
import { homeOf, namespaceOf, type World } from './world.ts';

export interface Target {
  namespace: NamespaceInfo;
  environment: Environment | undefined;
  /** Every profile that selects the namespace. */
  selecting: Environment[];
  /** Why it cannot be rendered, when its environment is missing or ambiguous. */
  obstacle?: Problem;
  /** No namespace of the environment is known, so the layer's own stands in for one. */
  standIn?: boolean;
}

export const isBase = (layer: ConfigLayer): boolean => (layer.spec?.outputs?.length ?? 0) === 0;

/** Works out where one layer goes. */
export class Targeting {
  readonly home: NamespaceInfo;
  private readonly layer: ConfigLayer;
  private readonly wanted: LayerSpec['targets'];
  private readonly world: World;
  private readonly needsEnvironment: boolean;

  constructor(layer: ConfigLayer, world: World, needsEnvironment: boolean) {
    this.layer = layer;
    this.wanted = layer.spec?.targets;
    this.world = world;
    this.needsEnvironment = needsEnvironment;
    this.home = homeOf(namespaceOf(layer), world);
  }

  all(): Target[] {
    const narrowed = this.wanted ? this.wanted.namespaces : { names: [this.home.name] };
    const namespaces =
      narrowed && !narrowed.selector
        ? [...new Set(narrowed.names)].flatMap((name) => this.world.namespace(name) ?? [])
        : [...this.world.namespaces()];
    return namespaces.flatMap((namespace) => this.in(namespace));
  }

  in(namespace: NamespaceInfo): Target[] {
    if (isBase(this.layer) || namespace.terminating || !this.wants(namespace)) return [];
    const { selecting, candidates } = this.world.environments.of(namespace);
    const chosen = candidates.filter((environment) => covers(this.wanted?.environments, environment));
    const admitted = chosen.filter((environment) => this.admits(environment, namespace.name));
    if (candidates.length === 0) return this.withoutEnvironment(namespace);
    if (admitted.length > 0 && this.isAmbiguous(chosen)) {
      const among = admitted.length > 1 ? ` (${admitted.map(({ name }) => name).join(', ')})` : '';
      const fault = `reaches a namespace that unrelated profiles select${among}. Name the ones to render in targets.environments.`;
      return [this.blocked(namespace, 'AmbiguousEnvironment', fault)];
    }
    return admitted.map((environment) => ({ namespace, environment, selecting }));
  }

  wants(namespace: NamespaceInfo): boolean {
    if (!this.wanted) return namespace.name === this.home.name;
    return !this.wanted.namespaces || selects(this.wanted.namespaces, namespace);
  }

  admits(environment: Environment | undefined, namespace?: string): boolean {
    return permits(this.home, { to: 'write', namespace, environment });
  }

  /** What the spec names and cannot have. The wording is the same whether the thing is missing or closed. */
  refusals(): Problem[] {
    if (!this.wanted || isBase(this.layer)) return [];
    const { namespaces, environments } = this.wanted;
    const refuse = (what: string, near: string, ...field: (string | number)[]): Problem =>
      problemAt(
        'TargetNotAllowed',
        fieldOrigin(refOf(this.layer), 'targets', ...field),
        notAdmitted(what, this.home.name, near),
      );
    const problems = [
      ...(namespaces?.names ?? []).flatMap((name, index) =>
        this.isOpen(name)
          ? []
          : { ...refuse(`the namespace ${name}`, '', 'namespaces', 'names', index), namespace: name },
      ),
      ...(environments ?? []).flatMap((name, index) =>
        this.reachable([name]).length > 0
          ? []
          : { ...refuse(`the environment ${name}`, this.nearSection(name), 'environments', index), environment: name },
      ),
    ];
    if (
      environments ||
      namespaces?.names ||
      (namespaces && !namespaces.selector) ||
      this.reachable(undefined).length > 0
    )
      return problems;
    const fault = `reaches no environment. Add ${this.home.name} to the allowLayersFrom of an EnvironmentProfile.`;
    return [problemAt('NoEnvironment', fieldOrigin(refOf(this.layer), 'targets'), fault)];
  }

  /** The environments, in any cluster, that admit the layer somewhere. */
  reachable(names: string[] | undefined): Environment[] {
    return this.world.environments.all.filter((environment) => {
      const own = environment.profile.spec?.namespaces;
      const mayHoldHome =
        selects(own, this.home) || (this.home.assumed === true && own?.selector !== undefined && !this.wanted);
      return covers(names, environment) && (mayHoldHome || this.admits(environment));
    });
  }

  /** TargetNotAllowed may repeat only the layer's own words, so a near name comes from its sections. */
  private nearSection(name: string): string {
    const near = didYouMean(name, Object.keys(this.layer.spec?.environments ?? {}));
    return near && this.layer.spec?.environments?.[name] === undefined ? near : '';
  }

  private isOpen(name: string): boolean {
    if (name === this.home.name) return true;
    const { environments } = this.world;
    const namespace = this.world.namespace(name);
    if (namespace && environments.of(namespace).candidates.length > 0) {
      const { candidates } = environments.of(namespace);
      const chosen = candidates.filter((environment) => covers(this.wanted?.environments, environment));
      return (chosen.length > 0 ? chosen : candidates).some((environment) => this.admits(environment));
    }
    // The same manifests go to every cluster, and offline a selector may match labels that are not known.
    return environments.all.some((environment) => {
      const own = environment.profile.spec?.namespaces;
      const mayHold = environments.isLocal(environment)
        ? namespace?.assumed === true && own?.selector !== undefined
        : namesNamespace(own, name) || own?.selector !== undefined;
      return mayHold && selectsAnything(own) && this.admits(environment);
    });
  }

  /** Naming several environments renders each. One name that covers two of them has not chosen. */
  private isAmbiguous(chosen: Environment[]): boolean {
    const names = this.wanted?.environments ?? [];
    return new Set(chosen.map(({ ancestry }) => ancestry.find((name) => names.includes(name)))).size < chosen.length;
  }

  private withoutEnvironment(namespace: NamespaceInfo): Target[] {
    const named = !this.wanted || namesNamespace(this.wanted.namespaces, namespace.name);
    if (namespace.name !== this.home.name || !named || this.wanted?.environments) return [];
    if (!this.needsEnvironment) return [{ namespace, environment: undefined, selecting: [] }];
    const fault = `depends on its environment, and no profile selects the namespace ${namespace.name}. Add it to the namespaces of an EnvironmentProfile, or set targets.`;
    return [this.blocked(namespace, 'NoEnvironment', fault)];
  }

  private blocked(namespace: NamespaceInfo, code: 'NoEnvironment' | 'AmbiguousEnvironment', fault: string): Target {
    const obstacle = { ...problemAt(code, fieldOrigin(refOf(this.layer)), fault), namespace: namespace.name };
    return { namespace, environment: undefined, selecting: [], obstacle };
  }
}

function notAdmitted(what: string, home: string, near: string): string {
  return `names ${what}, which does not exist or does not admit layers from ${home}. ${near}Add ${home} to allowLayersFrom on its EnvironmentProfile, or correct or remove the name.`;
}
