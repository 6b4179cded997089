// Declares `laminate import`. The work is in import.ts, which loads only when one of these runs.
import { Option, type Command } from 'commander';
import { FORMAT_NAMES } from '../formats/names.ts';
import type { ConfigMapsFlags, ExconfFlags, FilesFlags, PercyFlags } from './import.ts';
import { repeatable, withClusterOptions, withExamples } from './options.ts';

const NAMESPACE = ['-n, --namespace <name>', 'the namespace for the layers'] as const;
const NO_PROFILES = ['--no-profiles', 'print only the layers, for a cluster that has these profiles already'] as const;

export function declareImport(program: Command): void {
  const parent = program
    .command('import')
    .description('print manifests that render to the configuration you have today');
  const source = (usage: string, ...examples: string[]): Command =>
    withExamples(parent.command(usage), ...examples)
      .option(...NAMESPACE, 'default')
      .option('--namespace-pattern <pattern>', "each environment's namespace, such as shop-{env}", '{env}');

  source(
    'percy <folder>',
    'laminate import percy apps/shop > shop.yaml',
    "laminate import percy apps --namespace-pattern '{app}-{env}'",
  )
    .description('a Percy app, or a folder of apps')
    .addOption(new Option('--dialect <version>', "Percy's language; default: detected").choices(['1.0', '1.1']))
    .option('--name <prefix>', 'put before the name of every layer')
    .action(async (folder: string, flags: PercyFlags) => (await import('./import.ts')).importPercy(folder, flags));

  source(
    'exconf <folder>',
    'laminate import exconf config > config.yaml',
    'laminate import exconf config -s api -x version=1.4',
  )
    .description('an exconf configuration root')
    .addOption(repeatable('-s, --service <name>', 'only this service'))
    .addOption(repeatable('-e, --environment <name>', 'only this environment'))
    .addOption(repeatable('-x, --extra-var <name=value>', 'a variable that beats all others'))
    .option('-i, --ignore-missing', 'keep placeholders that nothing defines as text')
    .option('--no-variables', "leave out the ConfigMap with each service's variables.json")
    .action(async (folder: string, flags: ExconfFlags) => (await import('./import.ts')).importExconf(folder, flags));

  source(
    'files <environment=path...>',
    'laminate import files dev=dev.json prod=prod.json --name shop',
    'laminate import files config/',
    'laminate import files --base .env dev=.env.dev prod=.env.prod --as-variables',
    'laminate import files src/main/resources --spring-profile dev --spring-profile prod-eu=prod,eu',
  )
    .description("a file or folder for each environment, a folder of such folders, or a Spring application's files")
    .option('--name <name>', "the layer's name, or with several layers their prefix")
    .option('--file-name <name>', 'the name of the output file, whose extension sets its format')
    .addOption(new Option('--as-variables', 'write variables for envFrom, and no file').conflicts('fileName'))
    .option('--base <file>', "a file of common settings, from which each environment's holds only the differences")
    .addOption(
      repeatable(
        '--spring-profile <environment[=a,b]>',
        'an environment and its Spring profiles; default: one for each',
      ).conflicts(['base', 'format']),
    )
    .addOption(new Option('--format <format>', 'how to read the files; default: by extension').choices(FORMAT_NAMES))
    .option(...NO_PROFILES)
    .action(async (paths: string[], flags: FilesFlags) => (await import('./import.ts')).importFiles(paths, flags));

  withExamples(
    withClusterOptions(parent.command('configmaps [environment=namespace...]')),
    'laminate import configmaps dev=shop-dev prod=shop-prod > shop.yaml',
    'kubectl get configmaps -A -l app=shop -o yaml | laminate import configmaps -f -',
  )
    .description('the ConfigMaps of a namespace for each environment; changes nothing in the cluster')
    .option(...NAMESPACE, 'default')
    .addOption(
      repeatable('-f, --filename <path>', 'a dump: a file, a folder, or - for stdin; without it, read the cluster'),
    )
    .addOption(repeatable('--name <name>', 'only this ConfigMap'))
    .addOption(new Option('-l, --selector <labels>', 'only ConfigMaps with these labels').conflicts('filename'))
    .option(...NO_PROFILES)
    .option('--keep-text', 'keep the files inside byte for byte, instead of parsing them')
    .action(async (places: string[], flags: ConfigMapsFlags) =>
      (await import('./import.ts')).importConfigMaps(places, flags),
    );
}
