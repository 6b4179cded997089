// Declares the commands that run the engine. Each one's own file loads only when it runs.
import { Option, type Command } from 'commander';
import type { DiffOptions } from './diff.ts';
import type { ExplainOptions } from './explain.ts';
import { outputOption, repeatable, withExamples, withInputOptions } from './options.ts';
import type { RenderOptions } from './render.ts';
import type { ValidateOptions } from './validate.ts';

const layerOption = (): Option => repeatable('--layer <name>', 'only this layer, as NAME or NAMESPACE/NAME');
const revealOption = (): Option => new Option('--reveal', 'show secret values');

export function declareRenderCommands(program: Command): void {
  const declare = (usage: string, description: string, ...examples: string[]): Command =>
    withExamples(withInputOptions(program.command(usage).description(description)), ...examples);

  declare(
    'render',
    'print the ConfigMaps and Secrets that the operator would write',
    'laminate render -f config/ -e prod',
    'laminate render -f config/ --out-dir rendered/',
    'laminate render -f config/ -e dev --set log.level=trace --file config.json > config.json',
  )
    .addOption(layerOption())
    .addOption(outputOption('yaml', 'json').conflicts(['outDir', 'file']))
    .option('--out-dir <folder>', 'write each data key as a file under this folder')
    .addOption(new Option('--file <name>', 'print only this data key, as it is').conflicts('outDir'))
    .option('--object <kind[/name]>', 'only these outputs, such as secret or configmap/shop')
    .addOption(revealOption())
    .action(async (options: RenderOptions) => (await import('./render.ts')).render(options));

  declare(
    'validate',
    'check every layer in every environment',
    'laminate validate -f config/',
    'kustomize build . | laminate validate -f -',
    'laminate validate -f . -o github',
  )
    .addOption(layerOption())
    .addOption(outputOption('text', 'json', 'github'))
    .action(async (options: ValidateOptions) => (await import('./validate.ts')).validate(options));

  declare(
    'explain <layer> [path]',
    'show who set each value, what it overrode and what fed it',
    'laminate explain shop -f config/ -e prod',
    'laminate explain shop db.pool -n shop-config --target-namespace shop-prod',
  )
    .addOption(outputOption('text', 'json'))
    .addOption(revealOption())
    .action(async (layer: string, path: string | undefined, options: ExplainOptions) =>
      (await import('./explain.ts')).explain(layer, path, options),
    );

  declare(
    'diff [old] [new]',
    'compare by key: environments, trees of manifests, data files, or the cluster',
    'laminate diff -f config/ -e staging -e prod    # two environments',
    'laminate diff main/config config -o markdown   # two trees of manifests',
    'laminate diff staging.json prod.yaml           # two data files',
    'laminate diff -f config/                       # manifests against the cluster',
    'laminate diff -e prod                          # what promotion is holding back',
  )
    .addOption(layerOption())
    .addOption(outputOption('text', 'markdown', 'json'))
    .addOption(revealOption())
    .action(async (_old, _new, options: DiffOptions, command: Command) =>
      (await import('./diff.ts')).diff(command.args, options),
    );
}
