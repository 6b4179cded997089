import { didYouMean } from '../../api/near-name.ts';
import type { Problem } from '../../api/problem.ts';
import type { EnvironmentProfile, PromotionSpec } from '../../api/types.ts';
import { LIMITS } from '../limits.ts';
import { fieldOrigin, problemAt, refOf, type Origin } from '../origin.ts';
import { selects, type NamespaceInfo } from './selectors.ts';

/** A profile with its inheritance worked out. */
export interface Environment {
  name: string;
  profile: EnvironmentProfile;
  /** Least specific first: the parent's chain, the includes' chains, the profile itself. Each once. */
  chain: EnvironmentProfile[];
  /** Its own name, then its ancestors', nearest first. Includes are not ancestors. */
  ancestry: string[];
  promotion: PromotionSpec | undefined;
  /** Why the chain is incomplete, if it is. */
  problems: Problem[];
}

export interface Selection {
  /** Every profile that selects the namespace. The rules of all of them apply. */
  selecting: Environment[];
  /** Those that are not the ancestor of another. */
  candidates: Environment[];
}

/** A name covers its descendants. An omitted list covers everything. */
export function covers(names: string[] | undefined, environment: Environment | undefined): boolean {
  return names === undefined || (environment?.ancestry.some((name) => names.includes(name)) ?? false);
}

/** All the profiles at one moment, as one cluster sees them. */
export class Environments {
  readonly all: Environment[];
  private readonly byName: Map<string, Environment>;
  private readonly local: Environment[];
  private readonly selections = new WeakMap<NamespaceInfo, Selection>();

  /** An environment whose chain has not changed since `previous` stays the same object, and keeps its caches. */
  constructor(profiles: Iterable<EnvironmentProfile>, cluster?: string, previous?: Environments) {
    const known = new Map([...profiles].map((profile) => [profile.metadata.name, profile]));
    this.all = [...known.keys()].sort().map((name) => {
      const [now, before] = [resolve(known.get(name)!, known), previous?.get(name)];
      return before && isUnchanged(before, now) ? before : now;
    });
    this.byName = new Map(this.all.map((environment) => [environment.name, environment]));
    this.local = this.all.filter(({ profile }) => profile.spec?.clusters?.includes(cluster ?? '') ?? true);
  }

  get(name: string): Environment | undefined {
    return this.byName.get(name);
  }

  isLocal(environment: Environment): boolean {
    return this.local.includes(environment);
  }

  of(namespace: NamespaceInfo): Selection {
    let selection = this.selections.get(namespace);
    if (!selection) {
      const selecting = this.local.filter(({ profile }) => selects(profile.spec?.namespaces, namespace));
      const outranks = (a: Environment, b: Environment): boolean =>
        a.ancestry.includes(b.name) && !b.ancestry.includes(a.name);
      selection = {
        selecting,
        candidates: selecting.filter((one) => !selecting.some((other) => outranks(other, one))),
      };
      this.selections.set(namespace, selection);
    }
    return selection;
  }
}

function isUnchanged(a: Environment, b: Environment): boolean {
  const sameChain = a.chain.length === b.chain.length && a.chain.every((profile, index) => profile === b.chain[index]);
  return sameChain && a.problems.length === 0 && b.problems.length === 0;
}

function resolve(profile: EnvironmentProfile, known: Map<string, EnvironmentProfile>): Environment {
  const chain = new Set<EnvironmentProfile>();
  const problems: Problem[] = [];
  const visit = (current: EnvironmentProfile, trail: string[]): void => {
    for (const [name, origin] of referencesOf(current)) {
      const next = known.get(name);
      if (!next) {
        problems.push(
          problemAt(
            'ProfileNotFound',
            origin,
            `names "${name}", and no such profile exists. ${didYouMean(name, known.keys())}Create it, or correct the name.`,
          ),
        );
      } else if (trail.includes(name)) {
        const ring = [...trail.slice(trail.indexOf(name)), name].join(' -> ');
        problems.push(problemAt('InheritanceCycle', origin, `closes a cycle: ${ring}. Remove one of these links.`));
      } else if (trail.length >= LIMITS.inheritance) {
        problems.push(
          problemAt('LimitExceeded', origin, `makes a chain of more than ${LIMITS.inheritance} profiles. Shorten it.`),
        );
      } else if (!chain.has(next)) visit(next, [...trail, name]);
    }
    chain.add(current);
  };
  const { name } = profile.metadata;
  visit(profile, [name]);

  const ancestry = [name];
  let parent = profile.spec?.inherits;
  for (
    ;
    parent !== undefined && !ancestry.includes(parent) && ancestry.length <= LIMITS.inheritance;
    parent = known.get(parent)?.spec?.inherits
  ) {
    ancestry.push(parent);
  }
  const promotion = ancestry.map((each) => known.get(each)?.spec?.promotion).find((own) => own !== undefined);
  return { name, profile, chain: [...chain], ancestry, promotion, problems };
}

function referencesOf(profile: EnvironmentProfile): [string, Origin][] {
  const { inherits, includes = [] } = profile.spec ?? {};
  const included = includes.map((name, index): [string, Origin] => [
    name,
    fieldOrigin(refOf(profile), 'includes', index),
  ]);
  return inherits === undefined ? included : [[inherits, fieldOrigin(refOf(profile), 'inherits')], ...included];
}
