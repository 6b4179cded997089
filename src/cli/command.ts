import { Command, type ErrorOptions } from 'commander';

/** Adds the fix to those of Commander's errors that come from common slips. */
export class HelpfulCommand extends Command {
  override createCommand(name?: string): Command {
    return new HelpfulCommand(name);
  }

  override error(message: string, options?: ErrorOptions): never {
    const advice = this.adviceFor(message, options?.code);
    return super.error(advice ? `${message.split('\n')[0]}\n${advice}` : message, options);
  }

  private adviceFor(message: string, code: string | undefined): string | undefined {
    const flags = this.options.flatMap(({ long }) => long ?? []);
    const typed = /'([^'=]+)/.exec(message)?.[1] ?? '';
    if (code === 'commander.unknownOption') {
      const whole = flags.find((flag) => typed.length > 3 && flag.startsWith(typed));
      return whole && `(Did you mean ${whole}?)`;
    }
    if (code === 'commander.unknownCommand') {
      if (this.name() === 'import') return 'For Spring, .env, JSON, YAML and other files, use "laminate import files".';
      return typed === 'version' ? '(Did you mean --version?)' : undefined;
    }
    if (code !== 'commander.excessArguments' || !flags.includes('--filename')) return undefined;
    return `Put -f before each file or folder${flags.includes('--layer') ? ", and --layer before a layer's name" : ''}.`;
  }
}
