import { plural } from '../api/plural.ts';
import { EXIT } from './errors.ts';
import { allProblems, hasErrors, openInputs, whyNothing } from './inputs.ts';
import type { InputOptions } from './options.ts';
import {
  locateProblems,
  problemsAsAnnotations,
  problemsAsJson,
  problemsAsText,
  summarize,
  tellIfProfilesAreMissing,
} from './problems.ts';
import { painterFor, print, Progress, tell } from './terminal.ts';

export interface ValidateOptions extends InputOptions {
  output: 'text' | 'json' | 'github';
}

export async function validate(options: ValidateOptions): Promise<void> {
  const inputs = await openInputs(options);
  const { workspace, query, files } = inputs;
  const found = Progress.during('Checking target', (update) => workspace.validate(query, update));
  const problems = await locateProblems(allProblems(inputs, found), files);
  if (hasErrors(problems)) process.exitCode = EXIT.failed;
  if (options.output === 'json') return print(problemsAsJson(problems));
  print(
    options.output === 'github'
      ? problemsAsAnnotations(problems)
      : problemsAsText(problems, files, painterFor(process.stdout)),
  );
  tellIfProfilesAreMissing(problems, files);
  const layers = workspace.selectLayers(query);
  if (!hasErrors(problems) && layers.length > 0 && workspace.jobs(query).length === 0)
    tell(`Nothing would be rendered: ${whyNothing(inputs)}`);
  const environments = query.environments ?? workspace.environments.all;
  tell(
    `Checked ${plural(layers.length, 'layer')} in ${plural(environments.length, 'environment')}: ${summarize(problems)}.`,
  );
}
