import type { ClusterView } from './caches/cluster-view.ts';
import type { OutputCache } from './caches/outputs.ts';
import type { RevisionStore } from './caches/revisions.ts';
import type { SourceCache } from './caches/sources.ts';
import type { WorkloadCache } from './caches/workloads.ts';
import type { DeletionGuard } from './deliver/deletion-guard.ts';
import type { Runtime } from './runtime.ts';
import type { Unit } from './state.ts';

export interface Services extends Runtime {
  view: ClusterView;
  outputs: OutputCache;
  sources: SourceCache<Unit>;
  workloads: WorkloadCache;
  revisions: RevisionStore;
  guard: DeletionGuard;
}
