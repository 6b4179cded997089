import { Report } from '../report.ts';
import { isTree, walk, type Tree } from '../tree.ts';
import { yamlFiles } from './app.ts';
import { readPercyYaml, type Dialect } from './read-yaml.ts';
import { splitPlaceholders, type Settings } from './settings.ts';
import { isTransient } from './variables.ts';

/** `either`: both give the same result. `ambiguous`: both accept the app, and 1.0 would drop keys that 1.1 writes. */
export function detectDialect(folder: string, settings: Settings): Dialect | 'either' | 'ambiguous' {
  const quiet = new Report(); // Faults are reported when the app is read in earnest.
  let namesTopLevelKey = false;
  let hasTransientKey = false;
  for (const file of yamlFiles(folder)) {
    const root = quiet.attempt(file, () => readPercyYaml(file, '1.1', quiet).root);
    if (!isTree(root)) continue;
    const [defaults, environments] = [root.get('default')?.value, root.get('environments')?.value];
    if (!isTree(defaults)) continue;
    const sections = isTree(environments) ? [...environments.values()].map(({ value }) => value).filter(isTree) : [];
    const hasVariables = (tree: Tree): boolean => isTree(tree.get('variables')?.value);
    if (root.has('include') || root.has('templates') || [defaults, ...sections].some(hasVariables)) return '1.1';

    hasTransientKey ||= [...defaults.keys()].some((key) => isTransient(key, { dialect: '1.0', settings }));
    walk(root, ({ value }) => {
      if (typeof value !== 'string') return;
      namesTopLevelKey ||= splitPlaceholders(value, settings).some(
        (name, index) => index % 2 === 1 && defaults.has(name),
      );
    });
  }
  if (namesTopLevelKey) return '1.0';
  return hasTransientKey ? 'ambiguous' : 'either';
}
