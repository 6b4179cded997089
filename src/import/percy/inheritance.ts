// Percy gives an environment a parent in each file, and Laminate gives it one in all.
import { lineage } from '../plan.ts';
import { commonest, same, type Tree } from '../tree.ts';
import type { PercyFile } from './app.ts';

export type ParentOf = (environment: string) => string | undefined;

/** The file's values in an environment, or in its nearest ancestor that the file knows. */
export function nearestKnown(file: PercyFile, environment: string | undefined, parentOf: ParentOf): string | undefined {
  return environment === undefined
    ? undefined
    : lineage(environment, parentOf).find((name) => file.environments.has(name));
}

/** Whether taking `parent` would hand the environment other values than its own parent in this file does. */
export function disagrees(file: PercyFile, environment: string, parent: string | undefined): boolean {
  const valuesOf = (name: string | undefined): Tree =>
    name === undefined ? file.defaults : (file.environments.get(name)?.merged ?? file.defaults);
  const own = file.environments.get(environment)?.parent;
  return own !== parent && !same(valuesOf(own), valuesOf(parent));
}

/** The parent that most files name, unless it suits fewer files than having none does. */
export function chooseParents(files: PercyFile[], environments: string[]): Map<string, string> {
  const parents = new Map<string, string>();
  for (const environment of environments) {
    const knowing = files.filter((file) => file.environments.has(environment));
    const [parent] = commonest(knowing.flatMap((file) => file.environments.get(environment)?.parent ?? []));
    if (parent === undefined || lineage(parent, (name) => parents.get(name)).includes(environment)) continue;
    const objections = (candidate: string | undefined): number =>
      knowing.filter((file) => disagrees(file, environment, candidate)).length;
    if (objections(parent) <= objections(undefined)) parents.set(environment, parent);
  }
  return parents;
}
