import { abridge } from '../../api/plural.ts';
import { claim, plainKey, privatePrefixFor } from '../names.ts';
import { lineage, type LayerPlan } from '../plan.ts';
import type { Report } from '../report.ts';
import { difference } from '../sections.ts';
import { ENVIRONMENT, looksLikeDirective, mapStrings, reference, text, walk } from '../tree.ts';
import type { Node, Part, Tree, Value } from '../tree.ts';
import { commentsOf } from '../yaml-comments.ts';
import type { PercyFile } from './app.ts';
import { disagrees, nearestKnown, type ParentOf } from './inheritance.ts';
import { splitPlaceholders } from './settings.ts';
import { isTransient, variablesOf } from './variables.ts';

/** By Percy's names for the environments. */
export interface Hierarchy {
  parentOf: ParentOf;
  profileOf: (environment: string) => string;
}

/** Where the written values go if the top level itself would be taken for a directive. */
const NEST = 'config';

/** Rewrites a file's trees with private keys for its variables, and Laminate's placeholders for Percy's. */
class Translator {
  readonly prefix: string;
  readonly nested: boolean;
  private readonly trees: Tree[];
  private readonly privateKeys = new Map<string, string>();
  private readonly taken = new Set<string>();
  /** `ctx.environment` cannot stand for Percy's variable if a profile has another name, or the file sets it. */
  private readonly needsEnvironmentKey: boolean;

  constructor(
    private readonly file: PercyFile,
    private readonly hierarchy: Hierarchy,
  ) {
    const { language, environments } = file;
    const { envVariableName } = language.settings;
    this.trees = [file.defaults, ...[...environments.values()].map(({ merged }) => merged)];
    const written = new Map(this.trees.flatMap((tree) => [...tree].filter(([key]) => !isTransient(key, language))));
    this.nested = looksLikeDirective(written);
    this.prefix = privatePrefixFor(written.keys());
    let isUsed = false;
    const look = ({ value }: Node): void => {
      isUsed ||=
        typeof value === 'string' &&
        splitPlaceholders(value, language.settings).some((name, at) => at % 2 && name === envVariableName);
    };
    const isRenamed = [...environments].some(
      ([name, { hydrated }]) => hydrated !== undefined && hierarchy.profileOf(name) !== name,
    );
    if (isRenamed) for (const tree of this.trees) walk(tree, look);
    this.needsEnvironmentKey = isUsed || (language.dialect === '1.1' && this.isScalarSomewhere(envVariableName));
  }

  translate(tree: Tree, environment?: string): Tree {
    const { language } = this.file;
    const { envVariableName } = language.settings;
    const convert = (node: Node): Node => mapStrings(node, (value) => this.convert(value));
    const result: Tree = new Map();
    const written: Tree = this.nested ? new Map<string, Node>() : result;
    if (this.needsEnvironmentKey && !variablesOf(tree, language).has(envVariableName)) {
      const isWritten = environment !== undefined && this.file.environments.get(environment)?.hydrated !== undefined;
      const value =
        isWritten && this.hierarchy.profileOf(environment) !== environment ? environment : text([ENVIRONMENT]);
      result.set(this.privateKey(envVariableName), { value });
    }
    for (const [key, node] of tree) {
      if (!isTransient(key, language)) {
        written.set(key, convert(node));
        // A nested top level is one expression, which cannot read itself.
        if (this.nested && language.dialect === '1.0' && typeof node.value !== 'object')
          result.set(this.privateKey(key), convert(node));
      } else if (language.dialect === '1.0') result.set(this.privateKey(key), convert(node));
      else
        for (const [name, variable] of withHeading(variablesOf(tree, language), node))
          result.set(this.privateKey(name), convert(variable));
    }
    return this.nested ? result.set(NEST, { value: written }) : result;
  }

  private convert(value: string): Value {
    const pieces = splitPlaceholders(value, this.file.language.settings);
    const isWhole = pieces.length === 3 && pieces[0] === '' && pieces[2] === '';
    return text(pieces.map((piece, index) => (index % 2 ? this.placeholder(piece, isWhole) : piece)));
  }

  private placeholder(name: string, isWhole: boolean): Part {
    const { language } = this.file;
    if (name === language.settings.envVariableName && !this.isScalarSomewhere(name)) {
      return this.needsEnvironmentKey ? reference([this.privateKey(name)]) : ENVIRONMENT;
    }
    const isPrivate = language.dialect === '1.1' || isTransient(name, language) || this.nested;
    const path = [isPrivate ? this.privateKey(name) : name];
    // Percy's placeholders give strings, while a whole one of Laminate's keeps its type.
    const isTyped = (value: Value | undefined): boolean => value !== undefined && typeof value !== 'string';
    return reference(path, isWhole && this.trees.some((tree) => isTyped(variablesOf(tree, language).get(name)?.value)));
  }

  private isScalarSomewhere(name: string): boolean {
    return this.trees.some(
      (tree) => !['object', 'undefined'].includes(typeof variablesOf(tree, this.file.language).get(name)?.value),
    );
  }

  private privateKey(name: string): string {
    const key = this.privateKeys.get(name) ?? claim(this.prefix + plainKey(name), this.taken, '_');
    this.privateKeys.set(name, key);
    return key;
  }
}

/** The `variables` key itself is gone, so its comments go above the first variable set with it. */
function withHeading(variables: Tree, heading: Node): Tree {
  const [name, first] = [...variables].find(([, { setIn }]) => setIn === heading.setIn) ?? [];
  const above = [...commentsOf(heading), ...(first?.above ?? [])];
  return name === undefined || !first || above.length === 0
    ? variables
    : new Map(variables).set(name, { ...first, above });
}

type Values = Pick<LayerPlan, 'privatePrefix' | 'defaults' | 'sections' | 'comments'> & { from?: string };

export function layerValues(file: PercyFile, hierarchy: Hierarchy, report: Report): Values {
  const translator = new Translator(file, hierarchy);
  const defaults = translator.translate(file.defaults);
  const translated = new Map(
    [...file.environments].map(([name, { merged }]) => [name, translator.translate(merged, name)]),
  );
  const chainOf = (name: string | undefined): string[] =>
    name === undefined ? [] : lineage(name, (child) => file.environments.get(child)?.parent);

  const sections = new Map<string, Node>();
  const flattened: string[] = [];
  // In the order in which the engine merges, which is not the file's where it is flattened.
  const parentsFirst = new Set(
    [...file.environments.keys()].flatMap((name) => lineage(name, hierarchy.parentOf).reverse()),
  );
  for (const name of [...parentsFirst].filter((each) => file.environments.has(each))) {
    const entry = file.environments.get(name)?.entry;
    const parent = nearestKnown(file, hierarchy.parentOf(name), hierarchy.parentOf);
    const inheritedChain = chainOf(parent);
    const own = chainOf(name).filter((each) => each === name || !inheritedChain.includes(each));
    const isDeliberate = ({ setIn }: Node): boolean => setIn !== undefined && own.includes(setIn);
    const inherited = parent === undefined ? defaults : (translated.get(parent) as Tree);
    const value = difference(inherited, translated.get(name) as Tree, defaults, { isDeliberate });
    const section: Node = { value, above: entry?.above, beside: entry?.beside };
    if (disagrees(file, name, parent)) {
      flattened.push(name);
      section.above = [
        ...(section.above ?? []),
        `# Flattened: in Percy, this file had it inherit from ${chainOf(name)[1] ?? 'default'}.`,
      ];
    }
    if (value.size > 0 || commentsOf(section).length > 0) sections.set(hierarchy.profileOf(name), section);
  }
  if (flattened.length > 0) {
    report.warn(`Files disagree on the parent of ${abridge(flattened)}, so here each is written out in full.`, {
      file: file.path,
    });
  }

  // A comment whose key is gone, such as one on `inherits` or on a template, moves to the top.
  const kept = new Set<string>();
  walk([{ value: defaults }, { value: sections }], (node) => commentsOf(node).forEach((comment) => kept.add(comment)));
  const comments = file.comments.filter((comment) => !kept.has(comment));
  return { privatePrefix: translator.prefix, defaults, sections, comments, from: translator.nested ? NEST : undefined };
}
