import { hostname } from 'node:os';
import type { LayerStatus, ProfileStatus } from '../../api/types.ts';
import { EVENT, hasStatus, isNotFound, toError, type Resource } from '../../kube/index.ts';
import { Damper } from '../damper.ts';
import { isSame } from '../is-same.ts';
import type { Runtime } from '../runtime.ts';
import { timestamp } from './conditions.ts';

export interface Subject {
  resource: Resource;
  name: string;
  namespace?: string;
  uid: string;
}

type Status = LayerStatus | ProfileStatus;

/** Writes statuses and Events, and only when they say something new. */
export class Publisher {
  private readonly events = new Damper({ free: 15, firstDelayMs: 10_000, longestDelayMs: 300_000, quietMs: 60_000 });

  constructor(private readonly runtime: Runtime) {}

  async status(subject: Subject, status: Status, before: Status | undefined): Promise<void> {
    if (isSame(status, before)) return;
    // A merge patch keeps the fields that it does not mention.
    const patch = Object.fromEntries(
      Object.entries(status).map(([field, value]: [string, unknown]) => [field, value ?? null]),
    );
    try {
      await this.runtime.client.mergePatch(
        subject.resource,
        subject,
        { metadata: { uid: subject.uid }, status: patch },
        { subresource: 'status', metadataOnly: true },
      );
    } catch (error) {
      if (isNotFound(error) || hasStatus(error, 409)) return;
      throw error;
    }
    const [now, was] = [status, before].map((each) => each?.conditions?.find(({ type }) => type === 'Ready'));
    if (!now || now.reason === 'Progressing' || (now.reason === was?.reason && now.message === was.message)) return;
    const failing = status.problems?.[0]?.severity === 'Error';
    // A delivery has an Event of its own.
    if (now.reason !== 'Delivered' || was?.status === 'False')
      await this.event(
        subject,
        failing ? 'Warning' : 'Normal',
        now.reason === 'Delivered' ? 'Ready' : now.reason,
        now.message,
      );
  }

  /** Best effort, and logged either way. A resource that keeps changing gets fewer and fewer. */
  async event(
    { resource, name, namespace, uid }: Subject,
    type: 'Normal' | 'Warning',
    reason: string,
    message: string,
  ): Promise<void> {
    const { client, log } = this.runtime;
    log[type === 'Warning' ? 'warn' : 'info'](
      { kind: resource.kind, namespace, name, reason, detail: message },
      'reported',
    );
    if (this.events.wait(uid) > 0) return;
    this.events.note(uid);
    const time = timestamp();
    const event = {
      metadata: { namespace: namespace ?? 'default', name: eventName(name) },
      involvedObject: { apiVersion: resource.apiVersion, kind: resource.kind, namespace, name, uid },
      type,
      reason,
      message: message.slice(0, 1000).toWellFormed(),
      count: 1,
      firstTimestamp: time,
      lastTimestamp: time,
      source: { component: 'laminate' },
      reportingComponent: 'laminate',
      reportingInstance: hostname(),
    };
    await client
      .create(EVENT, event, { metadataOnly: true })
      .catch((error: unknown) => log.debug({ cause: toError(error).message }, 'an Event was not stored'));
  }
}

/** Ends in the time in nanoseconds, as client-go's do, so that the Events of one second are listed in order. */
function eventName(subject: string): string {
  const microseconds = BigInt(Math.round((performance.timeOrigin + performance.now()) * 1000));
  return `${subject.slice(0, 200).replace(/[-.]+$/, '')}.${(microseconds * 1000n).toString(16)}`;
}
