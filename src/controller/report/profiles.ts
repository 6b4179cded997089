import { PROFILE_RESOURCE } from '../../api/names.ts';
import { plural } from '../../api/plural.ts';
import type { ProfileStatus } from '../../api/types.ts';
import { environmentProblems } from '../../engine/profile-values.ts';
import { promotionProblems } from '../../engine/promotion/order.ts';
import { WorkQueue } from '../../kube/index.ts';
import { safeCause } from '../deliver/failure.ts';
import type { Services } from '../services.ts';
import { commonStatus } from './conditions.ts';
import type { Publisher } from './publish.ts';

const COUNT_INTERVAL_MS = 1000;

/** Reports on all the profiles in one pass. Layers are counted from their statuses, so that every shard agrees. */
export class ProfileReporter {
  readonly queue: WorkQueue;
  private readonly reported = new Map<symbol, ProfileStatus>();

  constructor(
    private readonly services: Services,
    private readonly publisher: Publisher,
  ) {
    this.queue = new WorkQueue({
      handler: () => this.report(),
      onError: (_key, error) =>
        services.log.warn({ cause: safeCause(error) }, "a profile's status was not written, and will be retried"),
    });
  }

  specsChanged(): void {
    this.queue.add('all');
  }

  countsChanged(): void {
    this.queue.addAfter('all', COUNT_INTERVAL_MS);
  }

  private async report(): Promise<void> {
    const { view } = this.services;
    const { environments } = view;
    const counts = new Map(environments.all.map(({ name }) => [name, { namespaces: 0, layers: 0, failingLayers: 0 }]));
    for (const namespace of view.namespaces()) {
      if (!namespace.terminating)
        for (const { name } of environments.of(namespace).candidates) counts.get(name)!.namespaces++;
    }
    for (const { status } of view.layers.store.values()) {
      for (const { name, failing } of status?.environments ?? []) {
        const count = counts.get(name);
        if (count) count.layers++;
        if (count && failing) count.failingLayers++;
      }
    }

    const profiles = environments.all.map((environment) => ({ environment, ...view.profiles.get(environment.name)! }));
    const eras = new Set(profiles.map(({ statusEra }) => statusEra));
    for (const era of this.reported.keys()) if (!eras.has(era)) this.reported.delete(era);
    for (const { environment, uid, generation, statusEra, status: seen } of profiles) {
      const [count, before] = [counts.get(environment.name)!, this.reported.get(statusEra) ?? seen];
      const problems = [...environmentProblems(environment), ...promotionProblems(environment, environments)];
      const message = environments.isLocal(environment)
        ? `${plural(count.namespaces, 'namespace')}.`
        : 'It lives in other clusters.';
      const status = {
        ...commonStatus(generation, problems, { state: 'ready', reason: 'Resolved', message }, before?.conditions),
        chain: environment.chain.slice(-256).map(({ metadata }) => metadata.name),
        ...count,
      };
      await this.publisher.status({ resource: PROFILE_RESOURCE, name: environment.name, uid }, status, before);
      this.reported.set(statusEra, status);
    }
  }
}
