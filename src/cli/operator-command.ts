import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseSelector } from '../controller/layer-selector.ts';
import type { Address, Settings } from '../controller/settings.ts';
import { withExamples } from './options.ts';

type Parser = (text: string) => unknown;

/** Every flag of the operator can also be set as LAMINATE_FLAG_NAME. */
function setting(flags: string, description: string, parse?: Parser, fallback?: string): Option {
  const option = new Option(flags, description);
  option.env(`LAMINATE_${option.name().toUpperCase().replaceAll('-', '_')}`);
  if (parse) option.argParser(parse);
  return fallback === undefined ? option : option.default(parse ? parse(fallback) : fallback, fallback);
}

function refuse(expected: string): never {
  throw new InvalidArgumentError(`Give ${expected}.`);
}

const atLeast =
  (least: number): Parser =>
  (text) =>
    /^\d{1,6}(\.\d+)?$/.test(text) && Number(text) >= least ? Number(text) : refuse(`a number of ${least} or more`);

const whole =
  (least: number): Parser =>
  (text) =>
    /^\d+$/.test(text) ? atLeast(least)(text) : refuse(`a whole number of ${least} or more`);

function yesOrNo(text: string): boolean {
  return /^(true|1)$/i.test(text) || (/^(false|0|)$/i.test(text) ? false : refuse('true or false'));
}

function address(text: string): Address | false {
  if (text === '0') return false;
  const [, host, port] = /^(?:\[?(.*?)\]?:)?(\d{1,5})$/.exec(text) ?? [];
  return port !== undefined && Number(port) < 65_536
    ? { host: host || undefined, port: Number(port) }
    : refuse('HOST:PORT, :PORT, or 0');
}

function namespaces(text: string): string[] {
  const names = [...new Set(text.split(',').map((name) => name.trim()))].filter((name) => name !== '');
  return names.every((name) => /^[a-z0-9][-a-z0-9]{0,62}$/.test(name))
    ? names
    : refuse('namespace names, separated by commas');
}

function selector(text: string): string {
  return text.trim() === '' || parseSelector(text)
    ? text.trim()
    : refuse('a label selector, such as shard=a or "shard notin (a,b)"');
}

export function declareOperator(program: Command): void {
  const command = program
    .command('operator')
    .description('run the controller that keeps ConfigMaps and Secrets current');
  const options = [
    setting('--kubeconfig <file>', "the kubeconfig to use, in place of $KUBECONFIG or the pod's service account"),
    setting('--context <name>', 'the context of the kubeconfig to use'),
    setting('--cluster-name <name>', "this cluster's name, for profiles that list clusters"),
    setting(
      '--leader-elect [true|false]',
      'work only while holding a Lease, so that several replicas can run',
      yesOrNo,
      'false',
    ).preset('true'),
    setting(
      '--operator-namespace <name>',
      "where the Lease, the revisions and the digest key live; default: the pod's or the context's",
    ),
    setting('--watch-namespaces <a,b>', 'read and write only in these namespaces', namespaces),
    setting('--layer-selector <selector>', 'look after only the layers with these labels', selector),
    setting('--metrics-address <address>', 'where to serve /metrics; 0 for nowhere', address, ':8080'),
    setting('--health-address <address>', 'where to serve /healthz and /readyz; 0 for nowhere', address, ':8081'),
    setting('--log-level <level>', 'the least severe level to log', undefined, 'info').choices([
      'trace',
      'debug',
      'info',
      'warn',
      'error',
      'silent',
    ]),
    setting('--concurrent-writes <count>', 'how many targets are written at once', whole(1), '16'),
    setting('--writes-per-second <rate>', 'a limit on writes; 0 for none', atLeast(0), '0'),
    setting('--concurrent-rollouts <count>', 'how many restarted workloads may be rolling out at once', whole(1), '10'),
    setting('--restart-delay <seconds>', 'how long to wait for further changes before a restart', atLeast(0.1), '2'),
    setting(
      '--watch-timeout <seconds>',
      'how often watches are renewed, and so how soon a dead one is noticed',
      whole(1),
      '50',
    ),
    setting('--lease-duration <seconds>', 'how long a standby waits for a leader that has gone silent', whole(2), '15'),
  ];
  for (const option of options) command.addOption(option);
  withExamples(
    command,
    'laminate operator --kubeconfig ~/.kube/dev',
    'laminate operator --leader-elect --cluster-name fra-1',
  ).action(async (given: Settings) => {
    // An empty variable, or an address of 0, means that the setting is off.
    const isSet = ([name, value]: [string, unknown]): boolean =>
      name === 'leaderElect' || !(value === '' || value === false || (Array.isArray(value) && value.length === 0));
    await (
      await import('./operator.ts')
    ).operate(Object.fromEntries(Object.entries(given).filter(isSet)) as unknown as Settings);
  });
}
