import { STATUS_CODES } from 'node:http';

/** What we use of the API server's error body. */
export interface Status {
  code?: number;
  reason?: string;
  message?: string;
  retryAfterSeconds?: number;
  causes?: { reason?: string; field?: string }[];
}

/** Keeps the fields that have the right type: a proxy on the way may send anything. */
export function readStatus(body: unknown): Status {
  const fields = (value: unknown): Record<string, unknown> => Object(value) as Record<string, unknown>;
  const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
  const count = (value: unknown): number | undefined => (typeof value === 'number' && value >= 0 ? value : undefined);
  const { code, reason, message, details } = fields(body);
  const { retryAfterSeconds, causes } = fields(details);
  return {
    code: count(code),
    reason: text(reason),
    message: text(message),
    retryAfterSeconds: count(retryAfterSeconds),
    causes: (Array.isArray(causes) ? causes : [])
      .map(fields)
      .map((cause) => ({ reason: text(cause.reason), field: text(cause.field) })),
  };
}

/** A refusal by the server. Servers quote the request's data, so only `serverMessage` holds their words. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly status: number;
  /** Such as `Conflict` or `AlreadyExists`; empty if the reply was not a Kubernetes Status. */
  readonly reason: string;
  /** The fields at fault, such as `metadata.labels`. */
  readonly causes: string[];
  /** Why they are, such as `NamespaceTerminating`. */
  readonly causeReasons: string[];
  readonly retryAfterSeconds: number | undefined;
  /** May quote secret data. Not enumerable, so loggers pass over it. */
  declare readonly serverMessage: string;

  constructor(request: string, status: number, body: Status = {}) {
    const reason = body.reason && /^[A-Za-z]{1,64}$/.test(body.reason) ? body.reason : '';
    const causes = body.causes ?? [];
    const fields = [...new Set(causes.flatMap((cause) => cause.field ?? []))];
    const where = fields.length > 0 ? ` (${fields.join(', ')})` : '';
    super(`${request}: ${status} ${reason || (STATUS_CODES[status] ?? 'error')}${where}`);
    this.status = status;
    this.reason = reason;
    this.causes = fields;
    this.causeReasons = causes.flatMap((cause) => cause.reason ?? []);
    this.retryAfterSeconds = body.retryAfterSeconds;
    Object.defineProperty(this, 'serverMessage', { value: body.message ?? '' });
  }
}

/** No usable reply came. A write that ends this way may still have happened. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';

  constructor(
    message: string,
    readonly code: string,
    /** The server had closed a kept-alive connection just as it was reused. */
    readonly staleSocket = false,
  ) {
    super(message);
  }
}

/** The kubeconfig or the credentials it names cannot be used. The message is meant for the user. */
export class KubeconfigError extends Error {
  override readonly name = 'KubeconfigError';
}

export function hasStatus(error: unknown, ...statuses: number[]): error is ApiError {
  return error instanceof ApiError && statuses.includes(error.status);
}

/** A 404 about the object. One about its whole kind, or from a proxy, does not show that the object is gone. */
export function isNotFound(error: unknown): boolean {
  return (
    hasStatus(error, 404) &&
    error.reason === 'NotFound' &&
    !error.serverMessage.startsWith('the server could not find the requested resource')
  );
}

export function toError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}
