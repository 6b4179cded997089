import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { connect } from '../../../src/kube/index.ts';
import * as timing from '../../../src/kube/timing.ts';

export type Reply = (response: ServerResponse, request: IncomingMessage) => unknown;

export const json =
  (body: unknown, status = 200, headers = {}): Reply =>
  (response) =>
    response.writeHead(status, headers).end(JSON.stringify(body));

/** Makes every pause end at once, and collects how long each would have been. */
export function skipPauses() {
  const pauses: number[] = [];
  const spy = vi.spyOn(timing, 'pause').mockImplementation(async (ms) => void pauses.push(ms));
  onTestFinished(() => spy.mockRestore());
  return pauses;
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'laminate-kube-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function writeKubeconfig(path: string, cluster: object, user: object = {}) {
  const contexts = [{ name: 'x', context: { cluster: 'x', user: 'x' } }];
  const config = { 'current-context': 'x', contexts, clusters: [{ name: 'x', cluster }], users: [{ name: 'x', user }] };
  writeFileSync(path, JSON.stringify(config));
  return path;
}

/** A loopback server that gives these replies in turn, then leaves requests hanging; and a client of it. */
export async function scripted(replies: Reply[], { prefix = '', ...options }: Record<string, any> = {}) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => replies[requests.push(request) - 1]?.(response, request));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`;
  const kubeconfig = writeKubeconfig(join(temporaryFolder(), 'config'), { server: url });
  const client = await connect({ kubeconfig, ...options });
  onTestFinished(() => {
    client.close();
    server.close().closeAllConnections();
  });
  return { client, requests };
}
