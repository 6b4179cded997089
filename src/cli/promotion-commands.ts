import type { Command } from 'commander';
import { outputOption, repeatable, withClusterOptions, withExamples } from './options.ts';
import type { PromotionOptions } from './promotion.ts';

export function declarePromotionCommands(program: Command): void {
  const command = (name: string, description: string, ...examples: string[]): Command =>
    withExamples(withClusterOptions(program.command(`${name} <layer>`)), ...examples)
      .description(description)
      .option('-n, --namespace <name>', "the layer's namespace; default: the context's");
  const deciding = (...args: Parameters<typeof command>): Command =>
    command(...args)
      .requiredOption('-e, --environment <name>', 'the environment')
      .option('--print', 'print the annotation instead of setting it, to commit it to Git')
      .option('--cluster-name <name>', "the operator's --cluster-name, if profiles list clusters");
  const files = (): ReturnType<typeof repeatable> =>
    repeatable('-f, --filename <path>', 'work out the revision from these manifests, with no cluster');

  command(
    'history',
    "list a layer's revisions, and where each is live or waiting",
    'laminate history shop -n shop-config',
    'laminate history shop -f config/',
  )
    .addOption(files())
    .addOption(outputOption('text', 'json'))
    .action(async (layer: string, options: PromotionOptions) => (await import('./history.ts')).history(layer, options));

  deciding(
    'approve',
    'show what the newest revision changes in an environment, and approve it',
    'laminate approve shop -n shop-config -e prod-eu',
    'laminate approve shop -e prod-eu -f config/ --print',
  )
    .addOption(files())
    .option('-y, --yes', 'do not ask first')
    .action(async (layer: string, options: PromotionOptions) => (await import('./approve.ts')).approve(layer, options));

  deciding(
    'rollback',
    'show what an earlier revision changes in an environment, and pin it there',
    'laminate rollback shop -n shop-config -e prod-eu',
  )
    .option('--to <revision>', 'a revision that has been live there; default: the one before the live one')
    .option('--operator-namespace <name>', 'where the revisions are stored, if you may not list them everywhere')
    .action(async (layer: string, options: PromotionOptions) =>
      (await import('./rollback.ts')).rollback(layer, options),
    );

  deciding(
    'unpin',
    'let an environment follow new revisions again',
    'laminate unpin shop -n shop-config -e prod-eu',
  ).action(async (layer: string, options: PromotionOptions) => (await import('./rollback.ts')).unpin(layer, options));
}
