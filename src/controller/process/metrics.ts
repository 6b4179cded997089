import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Controller } from '../controller.ts';
import type { LayerState } from '../state.ts';

/** No label names a layer or a namespace, so the number of series is fixed. */
export class Metrics {
  readonly registry = new Registry();
  readonly reconciles = this.counter('reconciles_total', 'Runs of one layer in one namespace.', 'result', [
    'success',
    'error',
  ]);
  readonly renders = this.counter('renders_total', 'Targets rendered.');
  readonly writes = this.counter('output_writes_total', 'Writes to ConfigMaps and Secrets.', 'verb', [
    'create',
    'update',
    'delete',
  ]);
  readonly repairs = this.counter('drift_repairs_total', 'Outputs put right after someone else changed them.');
  readonly restarts = this.counter('restarts_total', 'Workload rollouts started.');
  readonly deliverySeconds = new Histogram({
    name: 'laminate_delivery_seconds',
    help: "From seeing a change until the last of a layer's targets has it.",
    buckets: [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300],
    registers: [this.registry],
  });

  /** `leading` gives the controller while this process is the leader. */
  constructor(leading: () => Controller | undefined) {
    const total = (measure: (state: LayerState) => number | boolean | undefined) => (): number => {
      let sum = 0;
      for (const state of leading()?.layers.states.values() ?? []) if (state.plan) sum += Number(measure(state) ?? 0);
      return sum;
    };
    this.gauge('leader', 'Whether this process does the work.', () => Number(leading() !== undefined));
    this.gauge(
      'layers',
      'Layers that this process looks after.',
      total(() => 1),
    );
    this.gauge(
      'failing_layers',
      'Layers with an error.',
      total(({ status }) => status?.problems?.[0]?.severity === 'Error'),
    );
    this.gauge(
      'held_layers',
      'Layers with a revision waiting at a gate.',
      total(({ status }) => status?.environments?.some(({ waiting }) => waiting)),
    );
    this.gauge(
      'pending_targets',
      'Namespaces that some layer has yet to reconcile.',
      total(({ pending }) => pending.size),
    );
    this.labelled('queue_depth', 'Items waiting or being worked on.', 'queue', () =>
      Object.entries(leading()?.queues ?? {}).map(([name, queue]) => [name, queue.depth + queue.active]),
    );
    this.labelled('watch_age_seconds', 'Time since the API server was last heard from on a watch.', 'resource', () =>
      (leading()?.watches ?? [])
        .map(({ resource, secondsSinceContact }): [string, number] => [resource.plural, secondsSinceContact])
        .sort((a, b) => a[1] - b[1]),
    );
  }

  collectProcessMetrics(): void {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
  }

  private counter(name: string, help: string, label?: string, values: string[] = []): Counter {
    const counter = new Counter({
      name: `laminate_${name}`,
      help,
      labelNames: label ? [label] : [],
      registers: [this.registry],
    });
    for (const value of values) counter.inc({ [label!]: value }, 0);
    return counter;
  }

  private gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({
      name: `laminate_${name}`,
      help,
      registers: [this.registry],
      collect: () => gauge.set(read()),
    });
  }

  /** Of several values for one label, the last stands. */
  private labelled(name: string, help: string, label: string, read: () => [string, number][]): void {
    const collect = (): void => {
      gauge.reset();
      for (const [value, amount] of read()) gauge.set({ [label]: value }, amount);
    };
    const gauge: Gauge = new Gauge({
      name: `laminate_${name}`,
      help,
      labelNames: [label],
      registers: [this.registry],
      collect,
    });
  }
}
