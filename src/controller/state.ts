// What the controller remembers between events. All of it can be rebuilt from the cluster.
import type { Problem } from '../api/problem.ts';
import type { ConfigLayer, LayerStatus } from '../api/types.ts';
import type { Environment, Environments } from '../engine/placement/environments.ts';
import type { NamespaceInfo } from '../engine/placement/selectors.ts';
import type { Target, Targeting } from '../engine/placement/targets.ts';
import type { Snapshot } from '../engine/promotion/revision.ts';
import type { ObjectRef } from '../engine/sources/locate.ts';
import type { Watched } from './caches/cluster-view.ts';
import type { Version } from './version.ts';

export interface Assignment {
  target: Target;
  version: Version;
}

/** What one layer has to do in one namespace. */
export interface Work {
  deliver: Assignment[];
  /** Targets of the current specs that a gate or a pin holds back. They are rendered, but not written. */
  preview: Target[];
}

/** An environment that is not rendered from the current specs. */
export interface Hold {
  environment: Environment;
  /** Undefined when there is nothing to render from, and the outputs stay as they are. */
  live: { id: string; version: Version; snapshot: Snapshot } | undefined;
  pinned: boolean;
  problems: Problem[];
}

export interface Plan {
  layer: Watched<ConfigLayer>;
  head: Version;
  /** The current specs as a revision. Worked out on demand, since delivery does not need it. */
  revision(): { id: string; snapshot: Snapshot };
  targeting: Targeting;
  environments: Environments;
  crdUid: string | undefined;
  /** The keys of the bases that it looked for. */
  sought: Set<string>;
  refusals: Problem[];
  holds: Map<string, Hold>;
}

export interface Outcome extends Assignment {
  problems: Problem[];
  objects: ObjectRef[];
  /** Its outputs are as rendered. */
  current: boolean;
}

export interface Preview {
  environment: string;
  problems: Problem[];
  unchanged: boolean;
}

export interface UnitResult {
  outcomes: Outcome[];
  previews: Preview[];
  /** Problems of outputs that no target wants. */
  problems: Problem[];
  /** Some such outputs remain, so any change to the profiles matters here. */
  hasLeftovers: boolean;
}

/** One layer in one namespace: the unit of delivery, of retry and of failure. */
export interface Unit {
  readonly key: string;
  readonly state: LayerState;
  readonly namespace: string;
  work: Work;
  result: UnitResult | undefined;
  /** Something changed since its last run began. */
  dirty: boolean;
  running: boolean;
  failures: number;
  /** The UID and digest of each object that it wrote, so that it knows them even when stripped of their marks. */
  written: Map<string, { uid: string; digest: string }>;
  /** The field manager whose change it last repaired. */
  rival?: string;
}

export class LayerState {
  /** Undefined once the layer is deleted. */
  plan: Plan | undefined;
  /** An input changed, and nothing may be written until the plan has been made again. */
  stale = true;
  home: NamespaceInfo | undefined;
  /** The last seen, which may be newer than what the outputs record when the layer is deleted. */
  deletionPolicy: string | undefined;
  readonly units = new Map<string, Unit>();
  readonly pending = new Set<Unit>();
  /** What was done since the last report. */
  activity = { written: 0, deleted: 0, since: undefined as number | undefined };
  /** A layer that is slow to render rests until then, so that the others get the thread. */
  restUntil = 0;
  reported: { era: symbol; status: LayerStatus } | undefined;

  constructor(readonly key: string) {}

  get status(): LayerStatus | undefined {
    return this.plan && this.statusOf(this.plan);
  }

  /** What we last wrote, which the watch may not have shown yet. */
  statusOf({ layer }: Plan): LayerStatus | undefined {
    return this.reported?.era === layer.statusEra ? this.reported.status : layer.status;
  }
}

export function isPaused({ layer }: Plan): boolean {
  return layer.resource.spec?.suspend === true || layer.deleting;
}
