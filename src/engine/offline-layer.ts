import type { Problem } from '../api/problem.ts';
import type { ConfigLayer } from '../api/types.ts';
import {
  checkIn,
  concreteEnvironments,
  standInTarget,
  idlePartProblems,
  untargetedEnvironments,
} from './check-layer.ts';
import { Hydrator } from './hydrator.ts';
import { covers, type Environment } from './placement/environments.ts';
import { resolveLineage, type Lineage } from './placement/lineage.ts';
import { assumedNamespace, selectsAnything, type NamespaceInfo } from './placement/selectors.ts';
import { isBase, Targeting, type Target } from './placement/targets.ts';
import type { World } from './placement/world.ts';

/** Where one layer goes, across all the clusters that a set of manifests describes. */
export class OfflineLayer {
  readonly layer: ConfigLayer;
  readonly lineage: Lineage;
  readonly hydrator: Hydrator;
  readonly home: NamespaceInfo;
  readonly targets: Target[];
  /** What keeps it from being rendered where its spec says. */
  readonly refusals: Problem[];
  private readonly worlds: World[];
  /** Environments that may get the layer, in namespaces that the manifests do not show. */
  private readonly unseen: Environment[];

  constructor(layer: ConfigLayer, worlds: World[]) {
    this.layer = layer;
    this.worlds = worlds;
    this.lineage = resolveLineage(layer, worlds[0]!);
    this.hydrator = new Hydrator(this.lineage);
    const targetings = worlds.map((world) => new Targeting(layer, world, this.hydrator.needsEnvironment));
    this.home = targetings[0]!.home;
    this.refusals = targetings.flatMap((targeting) => targeting.refusals());

    const all = targetings.flatMap((targeting) => targeting.all());
    const placed = new Set(all.map(({ environment }) => environment?.name));
    const wanted = layer.spec?.targets;
    this.unseen = targetings[0]!.reachable(wanted?.environments).filter(({ name, profile }) => {
      const mayBeSelected = wanted ? true : this.home.assumed === true && !all.some(({ environment }) => environment);
      return !isBase(layer) && !placed.has(name) && profile.spec?.namespaces?.selector !== undefined && mayBeSelected;
    });
    // A layer need not be applied to every cluster, so it is enough that one of them gives it an environment.
    const isPlaced = this.unseen.length > 0 || all.some(({ environment }) => environment);
    const kept = all.filter(({ obstacle }) => !(isPlaced && obstacle?.code === 'NoEnvironment'));
    const key = ({ environment, namespace, selecting }: Target): string =>
      [environment?.name, namespace.name, ...selecting.map(({ name }) => name)].join(' ');
    this.targets = [...new Map(kept.map((target) => [key(target), target]))]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, target]) => target);
  }

  /** Its targets in one environment. Where no namespace is known for that, `standIn` or the layer's own is used. */
  targetsIn(environment: Environment, standIn?: string): Target[] {
    const own = this.targets.filter((target) => target.environment?.name === environment.name);
    if (own.length > 0 || isBase(this.layer)) return own;
    const wanted = this.layer.spec?.targets;
    const hasNamespaces = this.worlds.some((world) =>
      [...world.namespaces()].some((namespace) =>
        world.environments.of(namespace).candidates.some(({ name }) => name === environment.name),
      ),
    );
    const isHomeless = !wanted && !this.targets.some((target) => target.environment);
    const isWanted =
      covers(wanted?.environments, environment) ||
      (wanted?.environments ?? []).some((name) => covers([environment.name], this.worlds[0]!.environments.get(name)));
    if (!isWanted || (hasNamespaces && !isHomeless)) return [];
    return [standInTarget(environment, standIn === undefined ? this.home : assumedNamespace(standIn))];
  }

  /** For a layer with no target to show them. Without its bases, its defaults cannot be judged. */
  problemsOfDefaults(): Problem[] {
    return this.lineage.problems.length > 0 ? [] : this.hydrator.mergedFor(undefined).problems;
  }

  /** The problems of the sections and environments that no target shows. */
  checkElsewhere(): Problem[] {
    const { environments } = this.worlds[0]!;
    const targeted = this.targets.flatMap(({ environment }) => environment ?? []);
    const concrete = concreteEnvironments(environments);
    const rest = new Set([
      ...untargetedEnvironments(this.layer, environments, targeted),
      ...this.unseen.filter((each) => concrete.includes(each) && selectsAnything(each.profile.spec?.namespaces)),
    ]);
    return [
      ...idlePartProblems(this.layer, environments, environments.all),
      ...(this.lineage.problems.length > 0
        ? []
        : [...rest].flatMap((environment) => checkIn(this.hydrator, environment, this.home, false))),
    ];
  }
}
