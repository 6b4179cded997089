import { request as httpRequest, type Agent, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { Credentials, Session } from './credentials.ts';
import { ApiError, ConnectionError, hasStatus, readStatus, toError, type Status } from './errors.ts';
import { hostOf } from './proxy.ts';
import { backoff, jitter, onAbort, pause } from './timing.ts';

export interface Request {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  path: string;
  query?: Record<string, string | number | undefined>;
  accept?: string;
  contentType?: string;
  body?: string;
  /** For each attempt, until the last byte of the reply. */
  timeoutMs: number;
  signal?: AbortSignal;
  /** Awaited before each attempt. */
  throttle?: () => Promise<void>;
  /** Runs with nothing between it and the sending of each attempt. */
  guard?: () => void;
  /** Takes a successful reply as it comes, starting with an empty chunk. The caller then does its own retrying. */
  onChunk?: (chunk: Buffer) => void;
}

const MAX_ATTEMPTS = 6;
const MAX_READ_ATTEMPTS = 3;
/** A longer Retry-After is left to the caller, so that it does not hold a worker. */
const MAX_RETRY_AFTER_SECONDS = 15;

/** Sends requests to one server over kept-alive connections, and repeats those that are safe to repeat. */
export class Transport {
  private readonly url: URL;
  private readonly host: string;
  private readonly prefix: string;

  constructor(
    server: string,
    private readonly credentials: Credentials,
    private readonly userAgent: string,
  ) {
    this.url = new URL(server);
    this.host = hostOf(this.url);
    this.prefix = this.url.pathname.replace(/\/+$/, '');
  }

  async send(request: Request): Promise<string> {
    let renewed = false;
    for (let attempt = 1; ; attempt++) {
      if (request.throttle) await request.throttle();
      const session = await this.credentials.current();
      request.signal?.throwIfAborted();
      request.guard?.();
      try {
        return drain(await this.exchange(request, session));
      } catch (error) {
        if (hasStatus(error, 401) && !renewed) {
          renewed = true;
          if (await this.credentials.renew(session)) continue;
        }
        // What broke one connection has probably broken its idle neighbours.
        if (error instanceof ConnectionError) dropIdleSockets(session.agent);
        const delay = retryDelay(request, error, attempt);
        if (delay === undefined) throw error;
        if (delay > 0) await pause(delay, request.signal);
      }
    }
  }

  close(): void {
    this.credentials.close();
  }

  private exchange(request: Request, session: Session): Promise<Buffer[]> {
    const { method, body, onChunk } = request;
    const what = `${method} ${request.path}`;
    const headers = { ...session.headers, Accept: request.accept ?? 'application/json', 'User-Agent': this.userAgent };
    if (body !== undefined) {
      const type = request.contentType ?? 'application/json';
      Object.assign(headers, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) });
    }
    const path = this.prefix + request.path + queryString(request.query);
    // Without `protocol`, the SOCKS agent files an idle connection where it never finds it again.
    const { protocol, port } = this.url;
    const target = { protocol, host: this.host, port, method, path, headers, agent: session.agent };

    return new Promise((resolve, reject) => {
      const outgoing = (protocol === 'https:' ? httpsRequest : httpRequest)({ ...target, ...session.tls });
      let answered = false;
      let settled = false;
      const settle = (): void => {
        settled = true;
        clearTimeout(timer);
        unsubscribe();
      };
      const fail = (error: Error): void => {
        settle();
        outgoing.destroy();
        reject(error);
      };
      const broken = ({ code = 'EUNKNOWN', message }: NodeJS.ErrnoException): void => {
        const stale = outgoing.reusedSocket && !answered && (code === 'ECONNRESET' || code === 'EPIPE');
        fail(new ConnectionError(`${what} at ${this.url.origin}: ${message || code}`, code, stale));
      };
      const late = `no complete reply within ${request.timeoutMs / 1000} s`;
      const timer = setTimeout(() => broken({ name: 'Error', code: 'ETIMEDOUT', message: late }), request.timeoutMs);
      const unsubscribe = onAbort(request.signal, fail);
      const stream = (chunk: Buffer): void => {
        try {
          if (!settled) onChunk?.(chunk);
        } catch (error) {
          fail(toError(error));
        }
      };

      outgoing.on('error', broken);
      outgoing.on('response', (response) => {
        answered = true;
        const succeeded = response.statusCode !== undefined && response.statusCode < 300;
        const chunks: Buffer[] = [];
        response.on('error', broken);
        response.on('data', succeeded && onChunk ? stream : (chunk: Buffer) => chunks.push(chunk));
        response.on('end', () => {
          settle();
          if (succeeded) resolve(chunks);
          else reject(refusal(what, response, drain(chunks)));
        });
        if (succeeded && onChunk) stream(Buffer.alloc(0));
      });
      outgoing.end(body);
    });
  }
}

/** Empties the list: a kept-alive socket can hold on to its request, and must not keep the reply's data with it. */
function drain(chunks: Buffer[]): string {
  return Buffer.concat(chunks.splice(0)).toString();
}

function queryString(query: Request['query'] = {}): string {
  let text = '';
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined && value !== '') text += `${text ? '&' : '?'}${name}=${encodeURIComponent(value)}`;
  }
  return text;
}

function refusal(what: string, response: IncomingMessage, text: string): ApiError {
  let status: Status = { message: text.slice(0, 1000) };
  try {
    const parsed = readStatus(JSON.parse(text));
    if (parsed.message !== undefined || parsed.reason !== undefined) status = parsed;
  } catch {
    // Proxies and unknown URLs answer in plain text.
  }
  const header = response.headers['retry-after'] ?? '';
  const seconds = /^\d+$/.test(header) ? Number(header) : Math.max(0, (Date.parse(header) - Date.now()) / 1000);
  if (!Number.isNaN(seconds)) status.retryAfterSeconds = seconds;
  return new ApiError(what, response.statusCode ?? 0, status);
}

/** Milliseconds until the next attempt, or undefined to give up. */
function retryDelay(request: Request, error: unknown, attempt: number): number | undefined {
  if (attempt >= MAX_ATTEMPTS) return undefined;
  if (error instanceof ConnectionError && error.staleSocket) return 0;
  if (request.onChunk) return undefined;
  const mayReread = request.method === 'GET' && attempt < MAX_READ_ATTEMPTS;
  const delay = jitter(backoff(attempt - 1, 200, 2000));
  if (error instanceof ConnectionError) return mayReread && error.code === 'ECONNRESET' ? delay : undefined;
  // A 429 was turned away unprocessed. After a 5xx, a write may have happened.
  if (!(error instanceof ApiError) || !(error.status === 429 || (error.status >= 500 && mayReread))) return undefined;
  const seconds = error.retryAfterSeconds ?? 0;
  return seconds > MAX_RETRY_AFTER_SECONDS ? undefined : seconds * 1000 + delay;
}

function dropIdleSockets(agent: Agent): void {
  for (const sockets of Object.values(agent.freeSockets)) for (const socket of [...(sockets ?? [])]) socket.destroy();
}
