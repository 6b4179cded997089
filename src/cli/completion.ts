import type { Command } from 'commander';

// Each script asks the program, so it stays right as commands are added. With no answer, it offers file names.
const SCRIPTS: Record<string, string> = {
  bash: `_laminate() {
  local IFS=$'\\n'
  COMPREPLY=($("\${COMP_WORDS[0]}" __complete -- "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
}
complete -o default -F _laminate laminate kubectl-laminate
`,
  zsh: `#compdef laminate kubectl-laminate
_laminate() {
  local -a found
  found=(\${(f)"$("\${words[1]}" __complete -- "\${(@)words[2,CURRENT]}" 2>/dev/null)"})
  if (( \${#found} )); then compadd -a found; else _files; fi
}
if [[ \${funcstack[1]} == _laminate ]]; then _laminate; else compdef _laminate laminate kubectl-laminate; fi
`,
  fish: `function __laminate_complete
  set -l words (commandline -opc)
  set -l current (commandline -ct)
  $words[1] __complete -- $words[2..] "$current" 2>/dev/null
end
complete -c laminate -c kubectl-laminate -a '(__laminate_complete)'
`,
};

export function completionScript(shell: string): string {
  return SCRIPTS[shell] ?? '';
}

/** What the last of the words could become. */
export function complete(program: Command, words: string[]): string[] {
  const current = words.at(-1) ?? '';
  let command = program;
  for (const word of words.slice(0, -1)) command = command.commands.find((each) => each.name() === word) ?? command;
  const help = command.createHelp();
  const options = help.visibleOptions(command);
  const previous = words.at(-2);
  const pending = options.find(({ required, long, short }) => required && previous && [long, short].includes(previous));
  let candidates: string[];
  if (pending) candidates = pending.argChoices ?? [];
  else if (current.startsWith('-')) candidates = options.flatMap(({ long }) => long ?? []);
  else
    candidates = command.registeredArguments[0]?.argChoices ?? help.visibleCommands(command).map((each) => each.name());
  return candidates.filter((candidate) => candidate.startsWith(current));
}
