import { ANNOTATION } from '../../api/names.ts';
import type { StringMap } from '../../api/types.ts';
import type { ObjectRef } from '../../engine/sources/locate.ts';
import { DAEMON_SET, DEPLOYMENT, Informer, STATEFUL_SET } from '../../kube/index.ts';
import { isSame } from '../is-same.ts';
import { MultiMap } from '../multi-map.ts';
import { summariseWorkload, useOf, type RawWorkload, type Workload } from '../restart/workload.ts';
import { watchSettings, type Runtime, type Watch } from '../runtime.ts';

/** A few words about each workload that uses a ConfigMap or a Secret. */
export class WorkloadCache {
  readonly watches: Watch[];
  private readonly byUse = new MultiMap<Workload>();

  constructor(
    private readonly runtime: Runtime,
    private readonly onChange: (now: Workload | undefined, before: Workload | undefined) => void,
  ) {
    this.watches = [DEPLOYMENT, STATEFUL_SET, DAEMON_SET].map(
      (resource) =>
        new Informer<RawWorkload, Workload>(runtime.client, resource, {
          ...watchSettings(runtime, resource),
          namespaces: runtime.settings.watchNamespaces,
          pageSize: 100,
          transform: (raw, before) => {
            const now = summariseWorkload(resource, raw, before);
            const predatesOurPatch = now && before?.uid === now.uid && now.generation < before.generation;
            return predatesOurPatch || isSame(now, before) ? before : now;
          },
          onChange: (_key, now, before) => {
            for (const use of before?.uses ?? []) this.byUse.delete(`${before!.namespace}/${use}`, before!);
            for (const use of now?.uses ?? []) this.byUse.add(`${now!.namespace}/${use}`, now!);
            onChange(now, before);
          },
        }),
    );
  }

  usersOf(object: ObjectRef): Workload[] {
    return [...this.byUse.get(`${object.namespace}/${useOf(object)}`)];
  }

  /** Starts a rollout by stamping the pod template, under our own key and field manager. */
  async restart(workload: Workload, changes: StringMap): Promise<void> {
    const stamps = Object.entries({ ...workload.restartedFor, ...changes }).filter(([use]) =>
      workload.uses.includes(use),
    );
    const annotations = {
      [ANNOTATION.restartedFor]: stamps
        .map((stamp) => stamp.join('='))
        .sort()
        .join(','),
    };
    const patch = { metadata: { uid: workload.uid }, spec: { template: { metadata: { annotations } } } };
    const { metadata } = await this.runtime.client.mergePatch(workload.resource, workload, patch, {
      metadataOnly: true,
    });
    // Known at once, so that a gate does not take the old rollout for the new one.
    const cached = [...this.byUse.get(`${workload.namespace}/${workload.uses[0]}`)].find(
      ({ uid }) => uid === workload.uid,
    );
    if (!cached || cached.generation >= metadata.generation!) return;
    Object.assign(cached, {
      generation: metadata.generation,
      restartedFor: Object.fromEntries(stamps),
      rollout: 'rolling',
    });
    this.onChange(cached, undefined);
  }
}
