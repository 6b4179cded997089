import { ANNOTATION } from '../../api/names.ts';
import type { StringMap } from '../../api/types.ts';
import type { KubeObject, Resource } from '../../kube/index.ts';

interface Named {
  name?: string;
}

interface Container {
  envFrom?: { configMapRef?: Named; secretRef?: Named }[];
  env?: { valueFrom?: { configMapKeyRef?: Named; secretKeyRef?: Named } }[];
}

interface PodSpec {
  containers?: Container[];
  initContainers?: Container[];
  volumes?: {
    configMap?: Named;
    secret?: { secretName?: string };
    projected?: { sources?: { configMap?: Named; secret?: Named }[] };
  }[];
}

interface Strategy {
  type?: string;
  rollingUpdate?: { partition?: number };
}

export interface RawWorkload extends KubeObject {
  spec?: {
    replicas?: number;
    updateStrategy?: Strategy;
    template?: { metadata?: { annotations?: StringMap }; spec?: PodSpec };
  };
  status?: Partial<Record<Counter, number>> & { conditions?: { type: string; reason?: string }[] };
}

type Counter =
  | 'observedGeneration'
  | 'replicas'
  | 'updatedReplicas'
  | 'availableReplicas'
  | 'desiredNumberScheduled'
  | 'updatedNumberScheduled'
  | 'numberAvailable';

/** `degraded` has lost pods since it was last done, with no change to its spec. */
export type Rollout = 'done' | 'rolling' | 'degraded' | 'failed';

export interface Workload {
  resource: Resource;
  namespace: string;
  name: string;
  uid: string;
  generation: number;
  /** Each as `Kind/name`. */
  uses: string[];
  /** For each of those, the change that it was last restarted for. */
  restartedFor: StringMap;
  rollout: Rollout;
}

export const workloadKey = ({ resource, namespace, name }: Workload): string => `${resource.kind} ${namespace}/${name}`;
export const useOf = ({ kind, name }: { kind: string; name: string }): string => `${kind}/${name}`;

/** Undefined for a workload that uses no ConfigMap or Secret. */
export function summariseWorkload(
  resource: Resource,
  raw: RawWorkload,
  before: Workload | undefined,
): Workload | undefined {
  const uses = usesOf(raw.spec?.template?.spec ?? {});
  const { name, namespace = '', uid = '', generation = 0, deletionTimestamp } = raw.metadata;
  if (uses.length === 0 || deletionTimestamp) return undefined;
  const restartedFor = stampsOf(raw);
  const wasDone =
    before?.uid === uid &&
    before.generation === generation &&
    (before.rollout === 'done' || before.rollout === 'degraded');
  const rollout = rolloutOf(resource, raw);
  return {
    resource,
    namespace,
    name,
    uid,
    generation,
    uses,
    restartedFor,
    rollout: rollout === 'rolling' && wasDone ? 'degraded' : rollout,
  };
}

function stampsOf({ spec }: RawWorkload): StringMap {
  const stamps = spec?.template?.metadata?.annotations?.[ANNOTATION.restartedFor]?.split(',') ?? [];
  return Object.fromEntries(stamps.map((stamp) => stamp.split('=', 2))) as StringMap;
}

function usesOf({ containers = [], initContainers = [], volumes = [] }: PodSpec): string[] {
  const pairs = [
    ...volumes.flatMap(({ configMap, secret, projected }) => [
      [configMap?.name, secret?.secretName],
      ...(projected?.sources ?? []).map((source) => [source.configMap?.name, source.secret?.name]),
    ]),
    ...[...containers, ...initContainers].flatMap(({ envFrom = [], env = [] }) => [
      ...envFrom.map(({ configMapRef, secretRef }) => [configMapRef?.name, secretRef?.name]),
      ...env.map(({ valueFrom }) => [valueFrom?.configMapKeyRef?.name, valueFrom?.secretKeyRef?.name]),
    ]),
  ];
  const uses = pairs.flatMap(([configMap, secret]) => [
    configMap ? `ConfigMap/${configMap}` : [],
    secret ? `Secret/${secret}` : [],
  ]);
  return [...new Set(uses.flat())].sort();
}

/** The same tests as `kubectl rollout status`. */
function rolloutOf({ kind }: Resource, { metadata, spec = {}, status = {} }: RawWorkload): Rollout {
  const count = (name: Counter): number => status[name] ?? 0;
  // Nothing rolls until someone deletes its pods.
  if (spec.updateStrategy?.type === 'OnDelete') return 'done';
  if (count('observedGeneration') < (metadata.generation ?? 0)) return 'rolling';
  if (status.conditions?.some(({ reason }) => reason === 'ProgressDeadlineExceeded')) return 'failed';
  const [wanted, updated, available] =
    kind === 'DaemonSet'
      ? [count('desiredNumberScheduled'), count('updatedNumberScheduled'), count('numberAvailable')]
      : [spec.replicas ?? 1, count('updatedReplicas'), count('availableReplicas')];
  const heldBack = spec.updateStrategy?.rollingUpdate?.partition ?? 0;
  const hasOldPods = kind === 'Deployment' && count('replicas') > updated;
  return updated >= wanted - heldBack && available >= wanted && !hasOldPods ? 'done' : 'rolling';
}
