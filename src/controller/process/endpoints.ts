import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { Address } from '../settings.ts';

export type Routes = Record<
  string,
  () => Promise<{ ok: boolean; body: string; type?: string }> | { ok: boolean; body: string }
>;

/** Routes that are given the same address share a server. */
export async function serve(endpoints: [Address | undefined, Routes][]): Promise<Server[]> {
  const byAddress = new Map<string, [Address, Routes]>();
  for (const [address, routes] of endpoints) {
    const key = JSON.stringify(address);
    if (address) byAddress.set(key, [address, { ...byAddress.get(key)?.[1], ...routes }]);
  }
  const servers: Server[] = [];
  for (const [{ host, port }, routes] of byAddress.values()) {
    const server = createServer((request, response) => {
      const path = request.url?.split('?')[0] ?? '';
      if (!Object.hasOwn(routes, path)) return void response.writeHead(404).end('not found\n');
      Promise.resolve(routes[path]!()).then(
        (reply) =>
          response
            .writeHead(reply.ok ? 200 : 503, { 'content-type': ('type' in reply && reply.type) || 'text/plain' })
            .end(reply.body),
        () => response.writeHead(500).end(),
      );
    });
    servers.push(server.unref());
    await once(server.listen(port, host), 'listening');
  }
  return servers;
}
