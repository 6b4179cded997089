import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { FormatError } from '../formats/format-error.ts';
import { parseJson, stringifyJson } from '../formats/json.ts';
import { Refusal } from './refusal.ts';
import { answer } from './routes.ts';
import type { Session } from './session.ts';

export interface Page {
  script: string;
  style: string;
}

type Reply = [type: string, body: string];

const MAX_REQUEST_BYTES = 4 << 20;
const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

const shell = (token: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Laminate</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/page.css?token=${token}">
<script type="module" src="/page.js?token=${token}"></script>
<body></body>
</html>`;

/** Listens on loopback. Only the address that it returns, with its token, gets an answer. */
export async function serve(session: Session, page: Page, port: number): Promise<{ url: string; server: Server }> {
  const token = randomBytes(24).toString('hex');
  const assets = new Map<string, Reply>([
    ['/', ['text/html', shell(token)]],
    ['/page.js', ['text/javascript', page.script]],
    ['/page.css', ['text/css', page.style]],
  ]);

  async function reply(request: IncomingMessage): Promise<Reply> {
    const path = admit(request, token);
    if (request.method === 'GET' && assets.has(path)) return assets.get(path)!;
    if (request.method !== 'POST' || !path.startsWith('/api/'))
      throw new Refusal('There is nothing at this address.', 404);
    const body = parseJson(await readBody(request));
    return ['application/json', stringifyJson(answer(session, path.slice('/api/'.length), body))];
  }

  const server = createServer((request, response) => {
    const send = (status: number, [type, body]: Reply): void =>
      void response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body);
    reply(request).then(
      (content) => send(200, content),
      (error: Error) => {
        const status = error instanceof Refusal ? error.status : error instanceof FormatError ? 400 : 500;
        send(status, ['text/plain', error instanceof FormatError ? error.sentence : error.message]);
      },
    );
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}` };
}

/** Returns the path that is asked for. Any port may be named, as one may be forwarded to ours. */
function admit({ headers: { host = '', origin }, url = '' }: IncomingMessage, token: string): string {
  if (!/^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(host) || (origin !== undefined && origin !== `http://${host}`))
    throw new Refusal('The editor answers only its own page, at 127.0.0.1 or localhost.', 403);
  const [path = '', query] = url.split('?');
  const given = Buffer.from(new URLSearchParams(query).get('token') ?? '');
  if (given.length !== token.length || !timingSafeEqual(given, Buffer.from(token)))
    throw new Refusal('Open the whole address that "laminate edit" printed. Its token is new at each start.', 403);
  return path;
}

async function readBody(request: IncomingMessage): Promise<string> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of request as AsyncIterable<Buffer>) {
    if ((size += piece.length) <= MAX_REQUEST_BYTES) pieces.push(piece);
  }
  if (size > MAX_REQUEST_BYTES) throw new Refusal(`An edit may be ${MAX_REQUEST_BYTES >> 20} MiB at most.`, 413);
  return Buffer.concat(pieces).toString();
}
