import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pause } from '../../src/kube/index.ts';
import type { ControlPlane } from '../controlplane/index.ts';
import { freePorts, hasEnded } from '../controlplane/processes.ts';
import { program, ROOT } from './program.ts';

export const OPERATOR_NAMESPACE = 'laminate-system';

export async function installCrds(plane: ControlPlane) {
  await plane.kubectl(['apply', '-k', `${ROOT}/crds`]);
  await plane.kubectl(['wait', '--for=condition=Established', '--timeout=60s', 'crd', '--all']);
}

/** Installs the CRDs and the shipped roles, and returns a token of the shipped service account. */
export async function installLaminate(plane: ControlPlane) {
  await installCrds(plane);
  await plane.apply({ apiVersion: 'v1', kind: 'Namespace', metadata: { name: OPERATOR_NAMESPACE } });
  await plane.kubectl(['apply', '-f', `${ROOT}/deploy/kustomize/rbac.yaml`]);
  return (await plane.kubectl(['create', 'token', 'laminate', '-n', OPERATOR_NAMESPACE, '--duration=24h'])).trim();
}

/** Polls until `read` gives something truthy. For scripts; tests have `expect.poll`. */
export async function until<T>(what: string, read: () => T | Promise<T>, seconds = 60) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline;) {
    const start = performance.now();
    const value = await read();
    if (value) return value;
    // Asking must not take the time of whatever is being waited for.
    await pause(Math.min(250, Math.max(25, (performance.now() - start) * 5)));
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

export interface OperatorOptions {
  flags?: string[];
  env?: object;
  /** Default true: return only once /readyz answers 200. */
  wait?: boolean;
}

export type Operator = Awaited<ReturnType<typeof startOperator>>;

/** Runs the bundled operator as a child process, with its probes and metrics on a free loopback port. */
export async function startOperator(kubeconfig: string, { flags = [], env, wait = true }: OperatorOptions = {}) {
  const address = `127.0.0.1:${(await freePorts(1))[0]}`;
  const args = [
    `--kubeconfig=${kubeconfig}`,
    `--operator-namespace=${OPERATOR_NAMESPACE}`,
    `--metrics-address=${address}`,
    `--health-address=${address}`,
  ];
  const child = spawn(process.execPath, [program(), 'operator', ...args, ...flags], {
    env: { ...process.env, KUBECONFIG: kubeconfig, ...env },
  });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  child.once('exit', () => process.off('exit', kill));
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (log += text));

  const get = async (path: string) => {
    if (hasEnded(child)) throw new Error(`The operator has ended:\n${log.slice(-3000)}`);
    const response = await fetch(`http://${address}${path}`).catch(() => undefined);
    return { status: response?.status, body: (await response?.text()) ?? '' };
  };
  const sum = (metrics: string, series: string) =>
    metrics
      .split('\n')
      .filter((line) => line.startsWith(series) && (series.includes('{') || /^[ {]/.test(line.slice(series.length))))
      .reduce((total, line) => total + Number(line.slice(line.lastIndexOf(' '))), 0);
  const operator = {
    child,
    get,
    log: () => log,
    /** The sum of the series of that name, or of those that start with `name{labels`. */
    metric: async (series: string) => sum((await get('/metrics')).body, series),
    ready: () => until('the operator to be ready', async () => (await get('/readyz')).status === 200),
    /** Resolves once it leads and has nothing left to do. */
    idle: (seconds = 60) =>
      until(
        'the operator to be idle',
        async () => {
          const [ready, { body }] = [await get('/readyz'), await get('/metrics')];
          return (
            ready.body === 'ok\n' && sum(body, 'laminate_queue_depth') + sum(body, 'laminate_pending_targets') === 0
          );
        },
        seconds,
      ),
    /** Resolves to its exit status. */
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      if (!hasEnded(child)) await Promise.all([once(child, 'close'), child.kill(signal)]);
      return child.exitCode;
    },
  };
  if (wait) await operator.ready();
  return operator;
}
