import type { Problem } from '../../api/problem.ts';
import type { ConfigLayer } from '../../api/types.ts';
import { fieldOrigin, problemAt, refOf } from '../origin.ts';
import type { ObjectRef } from '../sources/locate.ts';

export function conflictProblem(layer: ConfigLayer, { kind, name, namespace }: ObjectRef, cause: string): Problem {
  return {
    ...problemAt('Conflict', fieldOrigin(refOf(layer), 'outputs'), `cannot write the ${kind} ${name}: ${cause}`),
    namespace,
  };
}

export function sameNameTwice(environments: (string | undefined)[]): string {
  return `it is rendered for both ${environments.join(' and ')} in one namespace. Put \${ctx.environment} in its name.`;
}

export function readsOwnOutput(layer: ConfigLayer, { kind, name }: ObjectRef): Problem {
  const fault = `reads the ${kind} ${name}, which is made from this layer's own output. Read another object, or rename the output.`;
  return problemAt('ReferenceCycle', fieldOrigin(refOf(layer), 'sources'), fault);
}
