import { BlockList, isIP } from 'node:net';

/** A URL's host as sockets want it: an IPv6 address without its brackets. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
}

/** The proxy that HTTPS_PROXY, HTTP_PROXY and NO_PROXY choose for a server, as kubectl reads them. */
export function proxyFromEnv(server: URL, env: NodeJS.ProcessEnv): string | undefined {
  const secure = server.protocol === 'https:';
  const proxy = secure ? env.HTTPS_PROXY || env.https_proxy : env.HTTP_PROXY || env.http_proxy;
  const host = hostOf(server);
  if (!proxy || isLoopback(host)) return undefined;
  const port = server.port || (secure ? '443' : '80');
  const exemptions = (env.NO_PROXY || env.no_proxy || '').toLowerCase().split(',');
  const exempt = exemptions.some((entry) => covers(entry.trim().replace(new RegExp(`:${port}$`), ''), host));
  if (exempt) return undefined;
  return proxy.includes('://') ? proxy : `http://${proxy}`;
}

function covers(entry: string, host: string): boolean {
  if (entry === '') return false;
  if (entry === '*' || entry === host) return true;
  const [, network = '', bits] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  if (!isIP(host)) return host.endsWith(entry.replace(/^(\*?\.)?/, '.'));
  if (isIP(network) !== isIP(host) || Number(bits) > (isIP(host) === 4 ? 32 : 128)) return false;
  const family = isIP(host) === 4 ? 'ipv4' : 'ipv6';
  const subnet = new BlockList();
  subnet.addSubnet(network, Number(bits), family);
  return subnet.check(host, family);
}
