import { pino, type Logger } from 'pino';
import { ConnectionError, connect, LeaderElector, onAbort, pause, toError, type KubeClient } from '../kube/index.ts';
import { Controller } from './controller.ts';
import { oncePer } from './log-throttle.ts';
import { loadDigestKey } from './process/digest-key.ts';
import { serve } from './process/endpoints.ts';
import { Metrics } from './process/metrics.ts';
import { explainTrouble, preflight } from './process/preflight.ts';
import type { Settings } from './settings.ts';
import { shortHash } from './short-hash.ts';

/** How long requests under way may take at shutdown. With the Lease's release, a standby takes over within 5 s. */
const DRAIN_MS = 1500;

/** Runs until `stop` is aborted. */
export async function runOperator(settings: Settings, stop: AbortSignal): Promise<void> {
  const { kubeconfig, context, writesPerSecond, logLevel: level } = settings;
  const log = pino({
    level,
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label) => ({ level: label }) },
  });
  const client = await connect({ kubeconfig, context, writesPerSecond });
  try {
    await new Operator(settings, client, log, stop).run();
  } finally {
    client.close();
  }
}

/** The process around the controller: probes, metrics, and terms of leadership. */
class Operator {
  private readonly namespace: string;
  private readonly metrics = new Metrics(() => this.controller);
  private readonly isDue = oncePer(60_000);
  private controller: Controller | undefined;
  /** Why the operator cannot work, if it cannot. */
  private trouble: string | undefined = 'Starting.';

  constructor(
    private readonly settings: Settings,
    private readonly client: KubeClient,
    private readonly log: Logger,
    private readonly stop: AbortSignal,
  ) {
    this.namespace = settings.operatorNamespace ?? client.defaultNamespace;
  }

  async run(): Promise<void> {
    const { settings, metrics, client, namespace } = this;
    if (settings.metricsAddress) metrics.collectProcessMetrics();
    const servers = await serve([
      [settings.healthAddress, { '/healthz': () => ({ ok: true, body: 'ok\n' }), '/readyz': () => this.readiness() }],
      [
        settings.metricsAddress,
        {
          '/metrics': async () => ({
            ok: true,
            body: await metrics.registry.metrics(),
            type: metrics.registry.contentType,
          }),
        },
      ],
    ]);
    this.log.info({ server: client.server, namespace, cluster: settings.clusterName }, 'starting');
    while (!this.stop.aborted) {
      try {
        await preflight(client, namespace, settings.watchNamespaces?.[0], this.stop);
        if (!this.stop.aborted) await this.term();
      } catch (error) {
        if (!this.stop.aborted) this.complain(toError(error));
        await pause(1000, this.stop);
      }
    }
    for (const server of servers) server.close().closeAllConnections();
    this.log.info('stopped');
  }

  private async term(): Promise<void> {
    const lost = new AbortController();
    const elector = this.settings.leaderElect ? this.elector(lost) : undefined;
    let over = false;
    const beforeWrite = (): void => {
      if (over || elector?.isLeading() === false)
        throw new ConnectionError('this process is no longer the leader', 'ENOTLEADER');
    };
    const client = this.client.with({ beforeWrite });
    try {
      if (elector) this.trouble = undefined;
      if (elector && !(await elector.acquire(this.stop))) return;
      if (elector) this.log.info({ identity: elector.identity }, 'became the leader');
      const { settings, namespace, log, metrics } = this;
      const digestKey = await loadDigestKey(client, namespace);
      const controller = (this.controller = new Controller({ client, settings, namespace, digestKey, log, metrics }));
      this.trouble = undefined;
      void controller.start().then(() => controller.started && log.info('ready'));
      const watchdog = setInterval(
        () => controller.watches.forEach(({ lastError }) => lastError && this.complain(lastError, false)),
        2000,
      );
      await anyAborted(this.stop, lost.signal);
      clearInterval(watchdog);
      await Promise.race([controller.stop(), pause(DRAIN_MS)]);
    } finally {
      over = true;
      this.controller = undefined;
      await elector?.release();
    }
  }

  /** Each shard has a Lease of its own. */
  private elector(lost: AbortController): LeaderElector {
    const { layerSelector, watchNamespaces, leaseDuration } = this.settings;
    const scope =
      layerSelector === undefined && !watchNamespaces
        ? ''
        : `-${shortHash(JSON.stringify([layerSelector, watchNamespaces?.toSorted()]))}`;
    return new LeaderElector(this.client, {
      namespace: this.namespace,
      name: `laminate${scope}`,
      leaseDurationMs: leaseDuration * 1000,
      renewDeadlineMs: (leaseDuration * 2000) / 3,
      retryPeriodMs: Math.min(1500, (leaseDuration * 1000) / 7),
      onError: (error) => this.complain(error, false),
      onLost: () => {
        this.log.warn('lost the Lease; standing by');
        lost.abort();
      },
    });
  }

  private readiness(): { ok: boolean; body: string } {
    const { controller } = this;
    const stale = controller?.watches.find(
      (watch) => !watch.synced || watch.secondsSinceContact > this.settings.watchTimeout * 3,
    );
    const trouble = stale
      ? stale.lastError
        ? explainTrouble(stale.lastError)
        : `Waiting for ${stale.resource.plural}.`
      : this.trouble;
    return { ok: trouble === undefined, body: `${trouble ?? (controller ? 'ok' : 'ok, standing by')}\n` };
  }

  private complain(error: Error, blocks = true): void {
    const message = explainTrouble(error);
    if (blocks) this.trouble = message;
    if (this.isDue(message)) this.log.error(message);
  }
}

async function anyAborted(...signals: AbortSignal[]): Promise<void> {
  if (signals.some(({ aborted }) => aborted)) return;
  let subscriptions: (() => void)[] = [];
  await new Promise((resolve) => (subscriptions = signals.map((signal) => onAbort(signal, resolve))));
  for (const unsubscribe of subscriptions) unsubscribe();
}
