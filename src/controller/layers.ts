import { parseKey, WorkQueue } from '../kube/index.ts';
import { homeOf } from '../engine/placement/world.ts';
import type { Deliveries } from './deliver/deliveries.ts';
import { safeCause } from './deliver/failure.ts';
import { MultiMap } from './multi-map.ts';
import { affectsAllTargets, affectsLeftovers, isSameWork, makePlan, noWork } from './plan.ts';
import { isWatched } from './runtime.ts';
import type { Services } from './services.ts';
import { LayerState, type Plan, type Work } from './state.ts';

/** Keeps a plan for every layer, and turns a new plan into work for only the namespaces that it changes. */
export class Layers {
  readonly queue: WorkQueue;
  readonly states = new Map<string, LayerState>();
  private readonly extending = new MultiMap<string>();
  /** Layers whose inputs changed while their plan was being made. */
  private readonly overtaken = new Set<string>();

  constructor(
    private readonly services: Services,
    private readonly deliveries: Deliveries,
    private readonly onPlanned: (state: LayerState) => void,
  ) {
    this.queue = new WorkQueue({
      workers: 8,
      handler: (key) => this.plan(key),
      onError: (layer, error) =>
        services.log.warn({ layer, cause: safeCause(error) }, 'planning failed and will be retried'),
    });
  }

  /** The state of a layer that this operator looks after, or of a deleted one that it may have. */
  track(key: string): LayerState | undefined {
    const { namespace, name } = parseKey(key);
    const isOurs =
      namespace !== undefined &&
      /^[-a-z0-9]+\/[-a-z0-9.]+$/.test(key) &&
      name !== '' &&
      isWatched(this.services, namespace);
    if (isOurs && !this.states.has(key) && this.services.view.layers.get(key)?.ours !== false) {
      this.states.set(key, new LayerState(key));
      this.queue.add(key);
    }
    return this.states.get(key);
  }

  replan(key: string): void {
    const state = this.track(key);
    if (!state) return;
    const layer = this.services.view.layers.get(key);
    // Noted at once: the layer may be deleted before its turn comes.
    if (layer) state.deletionPolicy = layer.resource.spec?.deletionPolicy ?? 'Delete';
    state.stale = true;
    this.overtaken.add(key);
    this.queue.add(key);
  }

  layerChanged(key: string): void {
    for (const each of [key, ...this.extending.get(key)]) this.replan(each);
  }

  replanAll(): void {
    for (const key of this.states.keys()) this.replan(key);
  }

  namespaceChanged(name: string): void {
    const namespace = this.services.view.namespace(name);
    for (const { key, plan, units, stale } of this.states.values()) {
      const isNamed = plan?.layer.resource.spec?.targets?.namespaces?.names?.includes(name);
      const mayGain =
        namespace !== undefined &&
        plan !== undefined &&
        (plan.holds.size > 0 || plan.targeting.in(namespace).length > 0);
      if (stale || isNamed || mayGain || units.has(name) || key.startsWith(`${name}/`)) this.replan(key);
    }
  }

  forget(state: LayerState): void {
    for (const unit of [...state.units.values()]) this.deliveries.remove(unit);
    this.setPlan(state, undefined);
    state.stale = true;
    this.states.delete(state.key);
  }

  private async plan(key: string): Promise<void> {
    const { view } = this.services;
    const [state, layer] = [this.states.get(key), view.layers.get(key)];
    this.overtaken.delete(key);
    if (!state) return;
    if (layer && !layer.ours) return this.forget(state);
    // Its namespace's event is on its way, and brings the labels that consent depends on.
    if (layer && !view.namespace(parseKey(key).namespace!)) return;

    const { plan, work } = layer
      ? await makePlan(state, layer, this.services)
      : { plan: undefined, work: new Map<string, Work>() };
    if (this.overtaken.has(key)) return;
    this.adopt(state, plan, work);
  }

  private adopt(state: LayerState, plan: Plan | undefined, work: Map<string, Work>): void {
    const { view, outputs } = this.services;
    const home = parseKey(state.key).namespace!;
    const all = !plan || affectsAllTargets(state.plan, plan);
    const mayFreeLeftovers = affectsLeftovers(state.plan, plan);
    if (all) state.restUntil = 0;
    state.home = view.namespace(home) ?? state.home ?? homeOf(home, view);
    this.setPlan(state, plan);
    state.stale = false;

    for (const namespace of new Set([...work.keys(), ...state.units.keys(), ...outputs.namespacesOf(state.key)])) {
      const [unit, now] = [this.deliveries.unitOf(state, namespace), work.get(namespace) ?? noWork()];
      const isStuck = unit.result?.hasLeftovers && (mayFreeLeftovers || now.deliver.length === 0);
      const isDue = all || !unit.result || isStuck || state.pending.has(unit) || !isSameWork(unit.work, now);
      unit.work = now;
      if (isDue) this.deliveries.schedule(unit);
    }
    this.onPlanned(state);
  }

  private setPlan(state: LayerState, plan: Plan | undefined): void {
    const basesOf = (each: Plan | undefined): string[] => {
      const held = [...(each?.holds.values() ?? [])].flatMap(({ live }) => live?.snapshot.layers ?? []);
      return [...(each?.sought ?? []), ...held.map(({ metadata }) => `${metadata.namespace}/${metadata.name}`)];
    };
    for (const base of basesOf(state.plan)) this.extending.delete(base, state.key);
    for (const base of basesOf(plan)) this.extending.add(base, state.key);
    state.plan = plan;
  }
}
