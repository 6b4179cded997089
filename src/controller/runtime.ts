import type { Logger } from 'pino';
import type { KubeClient, Resource, WatchHealth } from '../kube/index.ts';
import { oncePer } from './log-throttle.ts';
import type { DigestKey } from './process/digest-key.ts';
import type { Metrics } from './process/metrics.ts';
import type { Settings } from './settings.ts';

/** What every part of the controller is given. */
export interface Runtime {
  client: KubeClient;
  settings: Settings;
  /** The operator's own. */
  namespace: string;
  digestKey: DigestKey;
  log: Logger;
  metrics: Metrics;
}

export interface Watch extends WatchHealth {
  resource: Resource;
  start(): void;
  stop(): Promise<void>;
  whenSynced(): Promise<void>;
}

export function watchSettings(
  { settings, log }: Runtime,
  { plural }: Resource,
): { watchTimeoutSeconds: number; onError: (error: Error) => void } {
  const isDue = oncePer(30_000);
  return {
    watchTimeoutSeconds: settings.watchTimeout,
    onError: ({ message }) => {
      if (isDue(message)) log.warn({ resource: plural, cause: message }, 'a watch failed and will be retried');
    },
  };
}

export function isWatched({ settings }: Runtime, namespace: string): boolean {
  return settings.watchNamespaces?.includes(namespace) ?? true;
}
