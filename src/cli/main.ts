// Only declares the commands. Each is imported when it runs, which keeps start-up short.
import { Argument, CommanderError } from 'commander';
import { version } from '../../package.json';
import { HelpfulCommand } from './command.ts';
import type { EditOptions } from './edit.ts';
import { CliError, EXIT, userMessage } from './errors.ts';
import { declareImport } from './import-commands.ts';
import { declareOperator } from './operator-command.ts';
import { withExamples } from './options.ts';
import { declarePromotionCommands } from './promotion-commands.ts';
import { declareRenderCommands } from './render-commands.ts';
import { print, tell } from './terminal.ts';

const program = new HelpfulCommand('laminate')
  .description('Write configuration once, with only the differences for each environment.')
  .version(version)
  .exitOverride()
  .showHelpAfterError('Run it with --help for usage.');

declareRenderCommands(program);
declareImport(program);
declarePromotionCommands(program);
declareOperator(program);

withExamples(program.command('edit <folder>'), 'laminate edit config/', 'laminate edit . --no-open --port 8400')
  .description('see and change every environment side by side, in the browser')
  .option('--no-open', 'only print the address')
  .option('--port <number>', 'the port on 127.0.0.1; default: a free one')
  .action(async (folder: string, options: EditOptions) => (await import('./edit.ts')).edit(folder, options));

withExamples(program.command('completion'), 'source <(laminate completion bash)')
  .description('print a script that completes commands and flags')
  .addArgument(new Argument('<shell>').choices(['bash', 'zsh', 'fish']))
  .action(async (shell: string) => print((await import('./completion.ts')).completionScript(shell)));

program
  .command('__complete [words...]', { hidden: true })
  .action(async (words: string[]) => print((await import('./completion.ts')).complete(program, words).join('\n')));

// A reader such as `head` has seen enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit();
  tell(`error: ${userMessage(error)}`);
  process.exit(EXIT.failed);
});
process.stderr.on('error', () => undefined);

program.parseAsync().catch((error: unknown) => {
  const message = userMessage(error);
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.fine : EXIT.usage;
  else if (message === undefined) throw error;
  else {
    tell(`error: ${message}`);
    process.exitCode = error instanceof CliError ? error.exitCode : EXIT.failed;
  }
});
