import { Option, type Command } from 'commander';

export interface ClusterOptions {
  kubeconfig?: string;
  context?: string;
}

/** The flags that say what to read, and which part of it to render. */
export interface InputOptions extends ClusterOptions {
  filename?: string[];
  namespace?: string;
  allNamespaces?: boolean;
  environment?: string[];
  layer?: string[];
  targetNamespace?: string[];
  clusterName?: string;
  set?: string[];
  reveal?: boolean;
}

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description} (repeatable)`).argParser((value, earlier?: string[]) => [
    ...(earlier ?? []),
    value,
  ]);
}

/** The first format is the default. */
export function outputOption(...formats: string[]): Option {
  return new Option('-o, --output <format>', 'how to print the result').choices(formats).default(formats[0]);
}

export function withClusterOptions(command: Command): Command {
  return command
    .option('--kubeconfig <file>', 'the kubeconfig to use, in place of $KUBECONFIG or ~/.kube/config')
    .option('--context <name>', 'the context of the kubeconfig to use');
}

export function withInputOptions(command: Command): Command {
  command
    .addOption(repeatable('-f, --filename <path>', 'a file, a folder, or - for stdin; without it, read the cluster'))
    .option('-n, --namespace <name>', "the layers' namespace; default: all with -f, else the context's")
    .addOption(new Option('-A, --all-namespaces', 'the layers of every namespace').conflicts('namespace'))
    .addOption(repeatable('-e, --environment <name>', 'only this environment'))
    .addOption(repeatable('--target-namespace <name>', 'only what is rendered into this namespace'))
    .option('--cluster-name <name>', 'render as an operator with this --cluster-name would')
    .addOption(repeatable('--set <path=value>', 'override a value'));
  return withClusterOptions(command);
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}
