import { Buffer } from 'node:buffer';
import { groupProblems, type Problem } from '../api/problem.ts';
import type { ConfigLayer, Manifest } from '../api/types.ts';
import type { Hydration } from './hydrator.ts';
import { SortedManifests } from './manifest-world.ts';
import { OfflineLayer } from './offline-layer.ts';
import { conflictProblem, readsOwnOutput, sameNameTwice } from './outputs/clashes.ts';
import type { RenderedObject } from './outputs/render.ts';
import type { Environment, Environments } from './placement/environments.ts';
import type { Target } from './placement/targets.ts';
import { layerKey, namespaceOf, type World } from './placement/world.ts';
import { environmentProblems } from './profile-values.ts';
import { promotionProblems } from './promotion/order.ts';
import { objectKey, type ObjectRef, type ReadSource } from './sources/locate.ts';
import type { Override } from './sources/overrides.ts';
import { UNKNOWN_TEXT } from './values/value.ts';

export interface WorkspaceOptions {
  /** Look at one cluster only. Default: each one that the profiles name. */
  cluster?: string;
  /** The manifests are a cluster's whole state: nothing is assumed to exist, and a missing Secret is missing. */
  live?: boolean;
  /** Sources that may exist but could not be fetched. Their values are unknown. */
  unreadable?: ObjectRef[];
}

/** Every field narrows. Names that match nothing select nothing. */
export interface Query {
  /** The namespace of the layers. */
  namespace?: string;
  /** Each as `name` or `namespace/name`. */
  layers?: string[];
  environments?: string[];
  targetNamespaces?: string[];
  overrides?: Override[];
}

export interface Job {
  layer: ConfigLayer;
  target: Target;
  overrides: Override[];
}

export interface Rendering extends Job {
  objects: RenderedObject[];
  problems: Problem[];
}

/** The engine over a fixed set of manifests, which must have passed `checkManifest`. */
export class Workspace {
  readonly layers: ConfigLayer[];
  readonly environments: Environments;
  readonly worlds: World[];
  private readonly manifests: SortedManifests;
  private readonly options: WorkspaceOptions;
  private readonly placed = new Map<ConfigLayer, OfflineLayer>();
  private readonly outputs = new Map<Target, RenderedObject[]>();
  private readonly underWay: Target[] = [];
  private readonly loops = new Map<Target, ObjectRef>();

  constructor(manifests: Iterable<Manifest>, options: WorkspaceOptions = {}) {
    this.options = options;
    this.manifests = new SortedManifests(manifests, !options.live);
    this.worlds = this.manifests.worlds(options.cluster);
    this.environments = this.worlds[0]!.environments;
    this.layers = [...this.manifests.layers].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, layer]) => layer);
  }

  place(layer: ConfigLayer): OfflineLayer {
    if (!this.placed.has(layer)) this.placed.set(layer, new OfflineLayer(layer, this.worlds));
    return this.placed.get(layer)!;
  }

  selectLayers({ namespace, layers }: Query): ConfigLayer[] {
    return this.layers.filter(
      (layer) =>
        (namespace ?? namespaceOf(layer)) === namespaceOf(layer) &&
        (layers?.some((name) => name === layer.metadata.name || name === layerKey(layer)) ?? true),
    );
  }

  /** The targets to render, by layer, environment and namespace. */
  jobs(query: Query = {}): Job[] {
    const { targetNamespaces, overrides = [] } = query;
    const layers = this.selectLayers(query).map((layer) => this.place(layer));
    const environments = query.environments?.flatMap((name): Environment | [] => this.environments.get(name) ?? []);
    const declares = ({ hydrator }: OfflineLayer, { path }: Override): boolean =>
      hydrator.mergedFor(undefined).root.declared.has(String(path[0]));
    return layers.flatMap((placed) => {
      // An override is for the layers that declare its key. If none does, each reports it.
      const own = overrides.filter(
        (override) => declares(placed, override) || !layers.some((other) => declares(other, override)),
      );
      const targets =
        environments?.flatMap((environment) => placed.targetsIn(environment, targetNamespaces?.[0])) ?? placed.targets;
      return targets
        .filter(({ namespace }) => targetNamespaces?.includes(namespace.name) ?? true)
        .map((target) => ({ layer: placed.layer, target, overrides: own }));
    });
  }

  /** The Secrets and ConfigMaps that rendering will ask for, each once. */
  sources(query: Query = {}): ObjectRef[] {
    const refs = this.jobs(query).flatMap(({ layer, target }) =>
      this.place(layer).hydrator.sourcesOf(target, this.place(layer).home),
    );
    return [...new Map(refs.map((ref) => [objectKey(ref), ref])).values()];
  }

  /** One target with its values, for `explain` and `diff`. */
  hydrate({ layer, target, overrides }: Job): Hydration {
    const { hydrator, lineage, home } = this.place(layer);
    if (lineage.problems.length > 0) return { problems: lineage.problems, objects: [] };
    this.underWay.push(target);
    const hydration = hydrator.render(target, home, (ref) => this.readSource(ref, target, layer), { overrides });
    this.underWay.pop();
    const loop = this.loops.get(target);
    return loop ? { problems: [readsOwnOutput(layer, loop)], objects: [] } : hydration;
  }

  /** `problems` holds every cause once. A target with an error has no objects. */
  render(
    query: Query = {},
    onProgress?: (done: number, total: number) => void,
  ): { renderings: Rendering[]; problems: Problem[] } {
    const renderings = this.jobs(query).map((job, index, all) => {
      const { objects, problems } = this.hydrate(job);
      if (all[index + 1]?.layer !== job.layer) this.place(job.layer).hydrator.release();
      onProgress?.(index + 1, all.length);
      return { ...job, objects, problems };
    });
    this.markClashes(renderings);
    const isAsked = ({ environment, namespace }: Problem): boolean =>
      (query.environments?.includes(environment ?? '') ?? true) &&
      (query.targetNamespaces?.includes(namespace ?? '') ?? true);
    const rendered = new Set(renderings.map(({ layer }) => layer));
    const general = this.selectLayers(query).flatMap((layer) => {
      const placed = this.place(layer);
      return [
        ...placed.lineage.problems,
        ...placed.refusals.filter(isAsked),
        ...(rendered.has(layer) ? [] : placed.problemsOfDefaults()),
      ];
    });
    return {
      renderings: distinct(renderings),
      problems: groupProblems([...general, ...renderings.flatMap(({ problems }) => problems)]),
    };
  }

  /** All that `render` finds, and also the profiles, the bases, and the sections that no target uses. */
  validate(query: Query = {}, onProgress?: (done: number, total: number) => void): Problem[] {
    const inProfiles = this.environments.all.flatMap((environment) =>
      [...environmentProblems(environment), ...promotionProblems(environment, this.environments)].map((problem) => ({
        ...problem,
        environment: environment.name,
      })),
    );
    const elsewhere = [
      ...inProfiles,
      ...this.selectLayers(query).flatMap((layer) => this.place(layer).checkElsewhere()),
    ];
    const asked = elsewhere.filter(({ environment }) => query.environments?.includes(environment ?? '') ?? true);
    return groupProblems([...this.render(query, onProgress).problems, ...asked]);
  }

  private readSource(ref: ObjectRef, reader: Target, layer: ConfigLayer): ReturnType<ReadSource> {
    const key = objectKey(ref);
    if (this.options.unreadable?.some((other) => objectKey(other) === key)) return 'unknown';
    const given = this.manifests.objects.get(key);
    if (this.options.live) return given;
    const made = given ? undefined : this.outputNamed(ref, reader, layer);
    if (made && !made.incomplete)
      return { type: made.type, data: new Map([...made.data].map(([name, content]) => [name, Buffer.from(content)])) };
    return given ?? (made || ref.kind === 'Secret' || reader.standIn ? 'unknown' : undefined);
  }

  /** One layer may read what another writes. */
  private outputNamed(ref: ObjectRef, reader: Target, readingLayer: ConfigLayer): RenderedObject | undefined {
    for (const layer of this.layers) {
      const names = (layer.spec?.outputs ?? [])
        .filter(({ kind }) => kind === ref.kind)
        .map(({ name }) => name ?? layer.metadata.name);
      const isLiteral = names.includes(ref.name);
      if (!isLiteral && (layer === readingLayer || names.every((name) => /^[-a-z0-9.]+$/.test(name)))) continue;
      for (const target of this.place(layer).targets.filter(({ namespace }) => namespace.name === ref.namespace)) {
        if (this.underWay.includes(target)) {
          if (isLiteral) this.loops.set(reader, ref);
          continue;
        }
        if (!this.outputs.has(target)) this.outputs.set(target, this.hydrate({ layer, target, overrides: [] }).objects);
        const object = this.outputs.get(target)!.find(({ kind, name }) => kind === ref.kind && name === ref.name);
        if (object) return object;
      }
    }
    return undefined;
  }

  /** Two targets that want one object in one cluster. */
  private markClashes(renderings: Rendering[]): void {
    const claims = new Map<string, Rendering[]>();
    const shareCluster = (a: Target, b: Target): boolean =>
      this.worlds.some(({ environments }) =>
        [a, b].every(({ environment }) => !environment || environments.isLocal(environments.get(environment.name)!)),
      );
    for (const rendering of renderings.filter(({ target }) => !target.standIn)) {
      for (const object of rendering.objects.filter(({ name }) => name !== UNKNOWN_TEXT)) {
        const rivals = claims.get(objectKey(object)) ?? [];
        claims.set(objectKey(object), [...rivals, rendering]);
        const first = rivals.find(
          (rival) => identity(rival) !== identity(rendering) && shareCluster(rival.target, rendering.target),
        );
        if (!first) continue;
        const environments = [first, rendering].map(({ target }) => target.environment?.name);
        const cause =
          first.layer === rendering.layer
            ? sameNameTwice(environments)
            : `ConfigLayer ${layerKey(first.layer)} writes it too. Rename one of the outputs.`;
        rendering.problems = [
          ...rendering.problems,
          { ...conflictProblem(rendering.layer, object, cause), environment: environments[1] },
        ];
        rendering.objects = [];
      }
    }
  }
}

const identity = ({ layer, target }: Job): string =>
  `${layerKey(layer)} ${target.environment?.name} ${target.namespace.name}`;

/** A target that is in several clusters is checked in each, and shown once. */
function distinct(renderings: Rendering[]): Rendering[] {
  return [...new Map(renderings.map((rendering) => [identity(rendering), rendering])).values()];
}
