import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';

// The shell becomes the program, and leaves behind a reader of our pipe. However we end, the pipe closes.
const TIE = 'exec 3<&0; (trap "" INT TERM HUP; read -r _ <&3; kill -9 $$) >/dev/null 2>&1 & exec "$@" 3<&- </dev/null';

/** Starts a program that cannot outlive this process, even if this process is killed. The pid is the program's own. */
export function spawnTied(command: string, args: string[], options: { output?: number; env?: NodeJS.ProcessEnv } = {}) {
  const output = options.output ?? 'pipe';
  return spawn('sh', ['-c', TIE, 'sh', command, ...args], { stdio: ['pipe', output, output], env: options.env });
}

export function hasEnded(child: ChildProcess) {
  return child.exitCode !== null || child.signalCode !== null;
}

export async function kill(child: ChildProcess, signal: NodeJS.Signals = 'SIGKILL') {
  if (hasEnded(child)) return;
  const ended = once(child, 'exit');
  child.kill(signal);
  await ended;
}

/** Distinct loopback ports that were free a moment ago. */
export async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
