import type { Problem } from '../../api/problem.ts';
import type { ConfigLayer } from '../../api/types.ts';
import { fieldOrigin, problemAt, refOf } from '../origin.ts';
import { environmentProblems } from '../profile-values.ts';
import { permits } from './consent.ts';
import type { Environment } from './environments.ts';
import type { NamespaceInfo } from './selectors.ts';
import type { World } from './world.ts';

/** What the layer may still do to an output that it once wrote. Only `reachable` ones are changed or deleted. */
export type Fate = 'reachable' | 'profileMissing' | 'profileBroken' | 'notAdmitted';

export function fateOf(
  namespace: NamespaceInfo,
  recorded: string | undefined,
  home: NamespaceInfo,
  world: World,
): Fate {
  const admits = (environment: Environment | undefined): boolean =>
    permits(home, { to: 'write', namespace: namespace.name, environment });
  if (recorded === undefined) return admits(undefined) ? 'reachable' : 'notAdmitted';
  const environment = world.environments.get(recorded);
  if (!environment) return 'profileMissing';
  // While the namespace is inside the recorded environment, that or the child that took it over has the say.
  const { candidates } = world.environments.of(namespace);
  const inside = candidates.filter(({ ancestry }) => ancestry.includes(recorded));
  if (!(inside.length > 0 ? inside : [environment, ...candidates]).some(admits)) return 'notAdmitted';
  return environmentProblems(environment).length > 0 ? 'profileBroken' : 'reachable';
}

/** Why outputs are being kept as they are. It repeats only what those outputs record. */
export function fateProblem(
  fate: Exclude<Fate, 'reachable'>,
  layer: ConfigLayer,
  environment: string | undefined,
): Problem {
  const origin = fieldOrigin(refOf(layer), 'outputs');
  const kept = `were written for the environment ${environment}, which`;
  if (fate === 'notAdmitted') {
    const fix = 'Ask for allowLayersFrom again, narrow targets, or delete the objects.';
    return problemAt(
      'TargetNotAllowed',
      origin,
      `${kept} no longer admits this layer there, so they are left as they are. ${fix}`,
    );
  }
  const [state, fix] =
    fate === 'profileMissing'
      ? ['has no profile now', 'Create it again; to retire it, first empty its namespaces.']
      : ['has a broken profile', 'Mend what its status reports.'];
  return problemAt('ProfileNotFound', origin, `${kept} ${state}, so they are kept as they are. ${fix}`);
}
