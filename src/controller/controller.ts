import { ANNOTATION } from '../api/names.ts';
import type { DataKind } from '../api/types.ts';
import { objectKey } from '../engine/sources/locate.ts';
import type { WorkQueue } from '../kube/index.ts';
import { ClusterView } from './caches/cluster-view.ts';
import { OutputCache, ownerOf, type Output } from './caches/outputs.ts';
import { RevisionStore } from './caches/revisions.ts';
import { SourceCache } from './caches/sources.ts';
import { WorkloadCache } from './caches/workloads.ts';
import { DeletionGuard } from './deliver/deletion-guard.ts';
import { Deliveries } from './deliver/deliveries.ts';
import { Layers } from './layers.ts';
import { LayerReporter } from './report/layers.ts';
import { ProfileReporter } from './report/profiles.ts';
import { Publisher } from './report/publish.ts';
import { Restarter } from './restart/restarter.ts';
import type { Workload } from './restart/workload.ts';
import type { Runtime, Watch } from './runtime.ts';
import type { Services } from './services.ts';
import { isPaused, type Unit } from './state.ts';

/** Connects the watches to the work that they cause. It lives for one term of leadership. */
export class Controller {
  readonly watches: Watch[];
  readonly queues: Record<string, WorkQueue>;
  readonly layers: Layers;
  private readonly services: Services;
  private readonly deliveries: Deliveries;
  private readonly restarter: Restarter;
  private readonly reporter: LayerReporter;
  private readonly profiles: ProfileReporter;

  constructor(runtime: Runtime) {
    const view = new ClusterView(runtime, {
      layerChanged: (key) => {
        this.layers.layerChanged(key);
        this.profiles.countsChanged();
      },
      layerStatusChanged: () => this.profiles.countsChanged(),
      profilesChanged: () => {
        this.layers.replanAll();
        this.profiles.specsChanged();
      },
      namespaceChanged: (name) => {
        if (this.started) this.layers.namespaceChanged(name);
        this.profiles.countsChanged();
      },
    });
    const caches = {
      outputs: new OutputCache(runtime, (now, before, ours) => this.outputChanged(now, before, ours)),
      sources: new SourceCache<Unit>(runtime, (unit) => this.deliveries.schedule(unit)),
      workloads: new WorkloadCache(runtime, (now, before) => this.workloadChanged(now, before)),
      revisions: new RevisionStore(runtime, (layer) => this.layers.replan(layer)),
    };
    const services = (this.services = { ...runtime, ...caches, view, guard: new DeletionGuard(runtime, view) });
    const publisher = new Publisher(runtime);
    this.deliveries = new Deliveries(services, (unit) => this.unitDone(unit));
    this.layers = new Layers(services, this.deliveries, (state) => this.reporter.schedule(state));
    this.restarter = new Restarter(services, {
      mayRestart: (layer, namespace) => this.mayRestart(layer, namespace),
      isDeliveringTo: (namespace) => this.layers.queue.depth > 0 || this.deliveries.isDeliveringTo(namespace),
      progressed: (layer) => this.reportOn(layer),
    });
    this.reporter = new LayerReporter(services, publisher, this.restarter, {
      stateOf: (key) => this.layers.states.get(key),
      replan: (key) => this.layers.replan(key),
      forget: (state) => this.layers.forget(state),
    });
    this.profiles = new ProfileReporter(services, publisher);
    this.watches = [view, ...Object.values(caches)].flatMap(({ watches }) => watches);
    this.queues = {
      plan: this.layers.queue,
      deliver: this.deliveries.queue,
      restart: this.restarter.queue,
      report: this.reporter.queue,
      profile: this.profiles.queue,
    };
  }

  /** Whether every kind has been listed in full. No work is done before that. */
  started = false;

  async start(): Promise<void> {
    for (const watch of this.watches) watch.start();
    await Promise.all(this.watches.map((watch) => watch.whenSynced()));
    this.started = this.watches.every(({ synced }) => synced);
    if (this.started) for (const queue of Object.values(this.queues)) queue.start();
  }

  /** Requests under way are allowed to end. */
  async stop(): Promise<void> {
    const stopping = [
      ...this.watches.map((watch) => watch.stop()),
      ...Object.values(this.queues).map((queue) => queue.shutdown()),
    ];
    await Promise.all([...stopping, this.deliveries.shutdown()]);
  }

  private outputChanged(now: Output | undefined, before: Output | undefined, ours: boolean): void {
    const output = (now ?? before)!;
    if (now?.resourceVersion !== before?.resourceVersion) this.services.sources.changed(objectKey(output));
    const mark = now?.annotations[ANNOTATION.restartPending];
    if (mark !== undefined && mark !== before?.annotations[ANNOTATION.restartPending])
      this.restarter.outputMarked(output.namespace);
    const [owner, formerOwner] = [now && ownerOf(now), before && ownerOf(before)];
    // Our own writes need no second look, except by a layer that has just lost the object to another.
    const affected = ours
      ? [owner === undefined || owner === formerOwner ? undefined : formerOwner]
      : [owner, formerOwner];
    for (const key of new Set(affected)) {
      const state = key === undefined ? undefined : this.layers.track(key);
      if (state) this.deliveries.schedule(this.deliveries.unitOf(state, output.namespace));
    }
  }

  private workloadChanged(now: Workload | undefined, before: Workload | undefined): void {
    this.restarter.workloadChanged(now, before);
    const { namespace } = (now ?? before)!;
    for (const use of Object.keys({ ...now?.restartedFor, ...before?.restartedFor })) {
      const [kind, name = ''] = use.split('/');
      const output =
        kind === 'ConfigMap' || kind === 'Secret'
          ? this.services.outputs.get({ kind: kind satisfies DataKind, namespace, name })
          : undefined;
      if (output) this.reportOn(ownerOf(output) ?? '');
    }
  }

  private reportOn(layer: string): void {
    const state = this.layers.states.get(layer);
    if (state) this.reporter.schedule(state);
  }

  private unitDone(unit: Unit): void {
    const { state, work, result, namespace } = unit;
    const isSpent =
      !state.pending.has(unit) && work.deliver.length + work.preview.length === 0 && !result?.hasLeftovers;
    if (isSpent) this.deliveries.remove(unit);
    this.restarter.nudge(namespace);
    this.reporter.schedule(state);
  }

  private mayRestart(layer: string, namespace: string): boolean {
    const state = this.layers.states.get(layer);
    const unit = state?.units.get(namespace);
    if (!state?.plan || !unit || isPaused(state.plan)) return false;
    if (state.stale) this.restarter.queue.addAfter(namespace, 100);
    // A target that is only half written would have to be rolled a second time.
    const isWhole = !state.stale && !state.pending.has(unit) && unit.failures === 0;
    return (
      isWhole && unit.work.deliver.some(({ version }) => version.layer.spec?.outputs?.some(({ restart }) => restart))
    );
  }
}
