// From complete values for each environment to defaults, parents and differences.
import { abridge } from '../../api/plural.ts';
import { formatPath } from '../../formats/path.ts';
import { claim, privatePrefixFor } from '../names.ts';
import {
  lineage,
  type CommonOptions,
  type Expected,
  type LayerPlan,
  type OutputPlan,
  type ProfilePlan,
} from '../plan.ts';
import { difference } from '../sections.ts';
import { fingerprint, isMergeable, walk, type Node, type Tree, type Value } from '../tree.ts';
import { commonDefaults, sharedValues } from './defaults.ts';
import { groupEnvironments, type Group } from './groups.ts';
import { extractVariables } from './variables.ts';

/** One future layer. */
export interface Copies {
  name: string;
  /** By profile. An environment that lacks it is not targeted. */
  values: Map<string, Tree>;
  /** The common file that the values were laid over, if there was one. */
  base?: Value;
  outputs: OutputPlan[];
  expected: Expected[];
  source?: string;
}

const OPTIONS = { append: true };

/** `namespaces` has each environment's, in the order in which to list them. */
export function lift(
  all: Copies[],
  namespaces: Map<string, string>,
  options: CommonOptions,
): { profiles: ProfilePlan[]; layers: LayerPlan[] } {
  const settings = new Map([...namespaces.keys()].map((name) => [name, new Set<string>()]));
  const drafts = all.map((copies, index) => {
    const environments = [...copies.values.keys()];
    const privatePrefix = privatePrefixFor([...copies.values.values()].flatMap((tree) => [...tree.keys()]));
    const trees = extractVariables([...copies.values.values()], environments, privatePrefix);
    const defaults = commonDefaults(trees, copies.base);
    for (const [at, tree] of trees.entries()) {
      const own = settings.get(environments[at] ?? '');
      walk(difference(defaults, tree, defaults, OPTIONS), ({ value }, path) => {
        if (!isMergeable(value)) own?.add(`${index} ${formatPath(path)} ${fingerprint(value)}`);
        return isMergeable(value);
      });
    }
    return { copies, privatePrefix, defaults, trees: new Map(trees.map((tree, at) => [environments[at] ?? '', tree])) };
  });

  // With nothing in common, no environments are grouped.
  if (options.profiles === false) for (const own of settings.values()) own.clear();
  const profiles = profilesFor(groupEnvironments(settings), namespaces);
  const layers = drafts.map(({ copies: { name, outputs, expected, source }, privatePrefix, defaults, trees }) => {
    const sections = sectionsFor(profiles, defaults, trees);
    return { name, privatePrefix, defaults, sections, outputs, expected, source };
  });
  return { profiles, layers };
}

/** Parents come before their children. */
function profilesFor(forest: Group[], namespaces: Map<string, string>): ProfilePlan[] {
  const order = new Map([...namespaces.keys()].map((name, index) => [name, index]));
  const rank = ({ members }: Group): number => Math.min(...members.map((name) => order.get(name) ?? 0));
  const taken = new Set(namespaces.keys());
  const visit = (groups: Group[], parent?: string): ProfilePlan[] =>
    groups
      .toSorted((a, b) => rank(a) - rank(b))
      .flatMap(({ members, children }) => {
        // `prod` is the parent of `prod-eu`. Any other environment is not made a parent: its edits would spread unasked.
        const leaves =
          children.length === 0
            ? members
            : children.flatMap((child) => (child.children.length === 0 ? child.members : []));
        const head = leaves.find((name) => members.every((other) => other === name || other.startsWith(`${name}-`)));
        if (head !== undefined) {
          const rest = children.filter((child) => !child.members.includes(head));
          return [{ name: head, parent, namespaces: [namespaces.get(head) ?? head] }, ...visit(rest, head)];
        }
        const name = claim(groupName(members, taken), taken);
        return [
          { name, parent, namespaces: [], comments: [`# What ${abridge(members.toSorted())} share.`] },
          ...visit(children, name),
        ];
      });
  return visit(forest);
}

function groupName(members: string[], taken: Set<string>): string {
  const words = members.map((name) => name.replace(/\d+$/, '').split('-'));
  const common = (words[0] ?? []).filter((word) => word !== '' && words.every((other) => other.includes(word)));
  const name = common.join('-').slice(0, 50).replace(/-$/, '') || 'shared';
  return taken.has(name) && name !== 'shared' ? `${name}-shared` : name;
}

function sectionsFor(profiles: ProfilePlan[], defaults: Tree, trees: Map<string, Tree>): Map<string, Node> {
  const parents = new Map(profiles.map(({ name, parent }) => [name, parent]));
  const ancestors = new Map([...trees.keys()].map((name) => [name, lineage(name, (child) => parents.get(child))]));
  const values = new Map<string | undefined, Tree>([[undefined, defaults]]);
  const sections = new Map<string, Node>();
  for (const { name, parent } of profiles) {
    const inherited = values.get(parent) ?? defaults;
    const below = (): Tree[] =>
      [...trees].filter(([member]) => ancestors.get(member)?.includes(name)).map(([, tree]) => tree);
    const members = trees.has(name) ? [] : below();
    const own = trees.get(name) ?? (members.length > 1 ? sharedValues(members, inherited) : inherited);
    const value = difference(inherited, own, defaults, OPTIONS);
    values.set(name, own);
    if (value.size > 0) sections.set(name, { value });
  }
  return sections;
}
