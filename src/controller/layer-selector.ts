import type { LabelSelector } from '../api/types.ts';

type Requirement = NonNullable<LabelSelector['matchExpressions']>[number];

const KEY = String.raw`([A-Za-z0-9][-\w./]*)`;
const PRESENCE = new RegExp(String.raw`^(!?)\s*${KEY}$`);
const EQUALITY = new RegExp(String.raw`^${KEY}\s*(==?|!=)\s*([-\w.]*)$`);
const MEMBERSHIP = new RegExp(String.raw`^${KEY}\s+(in|notin)\s*\(([-\w.,\s]*)\)$`);

/** Reads a selector as kubectl spells it, such as `team=shop,tier notin (a, b)`. Undefined if it is not one. */
export function parseSelector(text: string): LabelSelector | undefined {
  const requirements = text.split(/,(?![^(]*\))/).map((term) => parseRequirement(term.trim()));
  return requirements.every((each) => each !== undefined) ? { matchExpressions: requirements } : undefined;
}

function parseRequirement(term: string): Requirement | undefined {
  const presence = PRESENCE.exec(term);
  if (presence) return { key: presence[2]!, operator: presence[1] ? 'DoesNotExist' : 'Exists' };
  const [, key, operator, values] = EQUALITY.exec(term) ?? MEMBERSHIP.exec(term) ?? [];
  if (key === undefined) return undefined;
  return {
    key,
    operator: operator === '!=' || operator === 'notin' ? 'NotIn' : 'In',
    values: values!.split(',').map((value) => value.trim()),
  };
}
