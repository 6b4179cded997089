import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { Agent, createServer, request, type Server } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { LineSplitter } from '../../src/kube/line-splitter.ts';
import type { ControlPlane, KubeconfigOptions } from './index.ts';

export interface LoggedRequest {
  method: string;
  /** Without the query. */
  path: string;
  query: URLSearchParams;
  watch: boolean;
  /** What the client was told. Undefined until then, and for good if the reply was dropped. */
  status?: number;
}

/** An empty match is every request. */
export interface Match {
  method?: string | string[];
  /** A string is looked for anywhere in the path. */
  path?: string | RegExp | ((path: string, request: LoggedRequest) => boolean);
  watch?: boolean;
  /** How many matching requests to let through first. */
  skip?: number;
  /** How many to affect. Default: all, until released. */
  count?: number;
}

/** `request`: before the API server has seen it. `reply`: after the API server has acted on it. */
type Stage = 'request' | 'reply';
type Action = { answer: number; retryAfter?: number } | { hold: Stage } | { drop: Stage };

export interface Fault {
  /** How many requests have reached the fault. */
  hits: number;
  /** Ends the fault, and lets held requests go on. */
  release(): void;
}

interface Rule extends Fault {
  match: Match;
  action: Action;
  matched: number;
  released: Promise<void>;
}

const REASONS: Record<number, string> = {
  401: 'Unauthorized',
  403: 'Forbidden',
  409: 'Conflict',
  410: 'Expired',
  429: 'TooManyRequests',
  500: 'InternalError',
  503: 'ServiceUnavailable',
  504: 'Timeout',
};

function statusBody(code: number) {
  return {
    kind: 'Status',
    apiVersion: 'v1',
    status: 'Failure',
    code,
    reason: REASONS[code],
    message: 'injected fault',
  };
}

function matches({ method, path, watch }: Match, entry: LoggedRequest) {
  if (method !== undefined && ![method].flat().includes(entry.method)) return false;
  if (watch !== undefined && watch !== entry.watch) return false;
  if (typeof path === 'function') return path(entry.path, entry);
  return path instanceof RegExp ? path.test(entry.path) : entry.path.includes(path ?? '');
}

/** A loopback proxy in front of the real API server, which misbehaves on demand. Tokens pass through it. */
export async function startFaultProxy(plane: ControlPlane) {
  const proxy = new FaultProxy(plane);
  await proxy.start();
  return proxy;
}

export class FaultProxy {
  url = '';
  /** The path of an admin's kubeconfig that goes through the proxy. */
  kubeconfig = '';
  /** Every request, in order of arrival. */
  readonly log: LoggedRequest[] = [];
  private readonly rules = new Set<Rule>();
  private readonly watches = new Set<{ entry: LoggedRequest; response: ServerResponse; stalled: boolean }>();
  private readonly sockets = new Set<Socket>();
  private readonly server: Server;
  private readonly agent: Agent;

  constructor(private readonly plane: ControlPlane) {
    this.agent = new Agent({ ca: plane.ca, keepAlive: true });
    const tls = { cert: plane.ca, key: readFileSync(plane.keyFile), keepAliveTimeout: 120_000 };
    this.server = createServer(tls, (incoming, response) => {
      this.serve(incoming, response).catch(() => response.destroy());
    });
    this.server.on('connection', (socket: Socket) => {
      this.sockets.add(socket.on('close', () => this.sockets.delete(socket)));
    });
  }

  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `https://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    this.kubeconfig = this.kubeconfigFor();
  }

  kubeconfigFor(options: KubeconfigOptions = {}) {
    return this.plane.kubeconfigFor({ ...options, server: this.url });
  }

  /** The logged requests that match. */
  requests(match: Match = {}) {
    return this.log.filter((entry) => matches(match, entry));
  }

  /** Answers with this status, such as 410, 429 or 503, in place of the API server. `retryAfter` is in seconds. */
  answer(match: Match, status: number, retryAfter?: number) {
    return this.addRule(match, { answer: status, retryAfter });
  }

  /** Keeps matching requests, or their replies, waiting until the fault is released. */
  hold(match: Match, stage: Stage = 'request') {
    return this.addRule(match, { hold: stage });
  }

  /** Cuts the connection of matching requests, before or after the API server has acted. */
  drop(match: Match, stage: Stage = 'request') {
    return this.addRule(match, { drop: stage });
  }

  /** How many working watches match. */
  openWatches(match: Match = {}) {
    return this.workingWatches(match).length;
  }

  /** The open watches go silent for good, and stay open. Later ones work. Returns how many were hit. */
  stallWatches(match: Match = {}) {
    const watches = this.workingWatches(match);
    for (const watch of watches) watch.stalled = true;
    return watches.length;
  }

  /** Ends the open watches, stalled ones too, with a 410 ERROR event. Returns how many were hit. */
  expireWatches(match: Match = {}) {
    const watches = [...this.watches].filter(({ entry }) => matches(match, entry));
    for (const watch of watches) {
      watch.stalled = true;
      this.watches.delete(watch);
      watch.response.end(`${JSON.stringify({ type: 'ERROR', object: statusBody(410) })}\n`);
    }
    return watches.length;
  }

  /** Cuts every connection, idle or busy. */
  cutConnections() {
    for (const socket of this.sockets) socket.destroy();
  }

  /** Releases every fault. */
  clear() {
    for (const rule of this.rules) rule.release();
  }

  async stop() {
    const closed = once(this.server.close(), 'close');
    this.cutConnections();
    this.agent.destroy();
    await closed;
  }

  private workingWatches(match: Match) {
    return [...this.watches].filter(({ entry, stalled }) => !stalled && matches(match, entry));
  }

  private addRule(match: Match, action: Action): Fault {
    let resolve: () => void;
    const released = new Promise<void>((done) => (resolve = done));
    const release = () => {
      this.rules.delete(rule);
      resolve();
    };
    const rule = { match, action, matched: 0, hits: 0, released, release };
    this.rules.add(rule);
    return rule;
  }

  private ruleFor(entry: LoggedRequest) {
    return [...this.rules].find((rule) => {
      const { skip = 0, count = Infinity } = rule.match;
      return matches(rule.match, entry) && ++rule.matched > skip && rule.matched <= skip + count;
    });
  }

  private async serve(incoming: IncomingMessage, response: ServerResponse) {
    const { pathname: path, searchParams: query } = new URL(incoming.url!, this.url);
    const entry: LoggedRequest = { method: incoming.method!, path, query, watch: query.get('watch') === 'true' };
    this.log.push(entry);
    const rule = this.ruleFor(entry);
    const body = await buffer(incoming);
    if (rule && 'answer' in rule.action) {
      const { answer, retryAfter } = rule.action;
      rule.hits++;
      entry.status = answer;
      const headers = {
        'Content-Type': 'application/json',
        ...(retryAfter !== undefined && { 'Retry-After': retryAfter }),
      };
      response.writeHead(answer, headers).end(JSON.stringify(statusBody(answer)));
      return;
    }
    const interfere = async (stage: Stage) => {
      if (!rule || !Object.values(rule.action).includes(stage)) return;
      rule.hits++;
      if ('hold' in rule.action) await rule.released;
      else response.destroy();
    };

    await interfere('request');
    if (response.destroyed) return; // Dropped, or the client went away while it was held.
    const upstream = request(this.plane.url + incoming.url, {
      method: entry.method,
      headers: incoming.headers,
      agent: this.agent,
    });
    upstream.on('error', () => response.destroy());
    response.on('close', () => upstream.destroy());
    const [reply] = (await once(upstream.end(body), 'response')) as [IncomingMessage];
    reply.on('error', () => response.destroy());
    await interfere('reply');
    if (response.destroyed) return;
    entry.status = reply.statusCode;
    response.writeHead(reply.statusCode!, reply.headers);
    if (entry.watch && reply.statusCode === 200) this.relayWatch(entry, reply, response);
    else reply.pipe(response);
  }

  /** Relays whole events, so that an injected one never lands in the middle of another. */
  private relayWatch(entry: LoggedRequest, reply: IncomingMessage, response: ServerResponse) {
    const watch = { entry, response, stalled: false };
    const lines = new LineSplitter();
    this.watches.add(watch);
    response.on('close', () => this.watches.delete(watch)).flushHeaders();
    reply.on('data', (chunk) => lines.push(chunk, (line) => watch.stalled || response.write(`${line}\n`)));
    reply.on('end', () => {
      if (watch.stalled) return;
      this.watches.delete(watch);
      response.end();
    });
  }
}
