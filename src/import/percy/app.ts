// Reads one Percy app, and works out every file in every environment.
import { basename, join } from 'node:path';
import { abridge } from '../../api/plural.ts';
import type { Json } from '../../formats/data.ts';
import { listFolder } from '../disk.ts';
import { lineage } from '../plan.ts';
import { ImportError, type Report } from '../report.ts';
import { isTree, type Node, type Tree } from '../tree.ts';
import { mergeSection } from './merge.ts';
import { readPercyYaml, type PercyDocument } from './read-yaml.ts';
import { isIgnored } from './settings.ts';
import { Expander, Includes } from './templates.ts';
import { hydrate, type Language } from './variables.ts';

export const ENVIRONMENTS_FILE = 'environments.yaml';

export interface PercyEnvironment {
  parent: string | undefined;
  /** Its entry under `environments`, for the comments. */
  entry: Node | undefined;
  merged: Tree;
  /** Undefined where Percy writes nothing. */
  hydrated: Json | undefined;
}

export interface PercyFile {
  path: string;
  name: string;
  language: Language;
  comments: string[];
  defaults: Tree;
  /** The listed environments and their ancestors, parents first. */
  environments: Map<string, PercyEnvironment>;
}

export interface PercyApp {
  files: PercyFile[];
  texts: string[];
}

export function yamlFiles(folder: string): string[] {
  return listFolder(folder, 'file')
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => join(folder, name));
}

export function readApp(folder: string, language: Language, report: Report): PercyApp {
  const documents = new Map<string, PercyDocument>();
  const includes = new Includes(report);
  const templates = new Map<string, Tree>();
  for (const file of yamlFiles(folder)) {
    report.attempt(file, () => {
      const document = readPercyYaml(file, language.dialect, report);
      if (language.dialect === '1.1' && isTree(document.root))
        templates.set(file, templatesOf(document.root, file, includes));
      documents.set(file, document);
    });
  }
  const listFile = join(folder, ENVIRONMENTS_FILE);
  const list = documents.get(listFile);
  const listed = list && report.attempt(listFile, () => [...requireMap(list, 'environments').keys()]);
  if (listed?.length === 0) report.error('NoEnvironment', 'It lists no environments. Add one.', { file: listFile });

  const files: PercyFile[] = [];
  for (const [file, document] of listed ? documents : []) {
    if (includes.has(file) && isTree(document.root) && !document.root.has('default')) continue;
    const own = templates.get(file);
    const expander = own && new Expander(own, file, report);
    report.attempt(file, () => files.push(readFile({ file, document, language, expander, report }, listed ?? [])));
  }
  for (const file of listFolder(folder, 'file').map((name) => join(folder, name))) {
    if (file.endsWith('.yml') && !includes.has(file))
      report.warn('Left out, as Percy reads only .yaml files.', { file });
  }
  return { files, texts: [...files.map(({ path }) => documents.get(path)?.text ?? ''), ...includes.texts] };
}

function templatesOf(root: Tree, file: string, includes: Includes): Tree {
  const inline = root.get('templates');
  if (inline && !isTree(inline.value))
    throw new ImportError('InvalidSource', 'templates has to be a map.', { line: inline.line });
  return new Map([...includes.load(root.get('include'), file), ...((inline?.value as Tree | undefined) ?? [])]);
}

function requireMap({ root }: PercyDocument, key: string): Tree {
  const node = isTree(root) ? root.get(key) : undefined;
  if (isTree(node?.value)) return node.value;
  throw new ImportError('InvalidSource', `The file has no top-level "${key}" map. Add one, if only as ${key}: {}.`, {
    line: node?.line,
  });
}

interface Reading {
  file: string;
  document: PercyDocument;
  language: Language;
  expander: Expander | undefined;
  report: Report;
}

function readFile({ file, document, language, expander, report }: Reading, listed: string[]): PercyFile {
  const expand = (tree: Tree): Tree => expander?.expand(tree) ?? tree;
  const defaults = expand(requireMap(document, 'default'));
  const entries = requireMap(document, 'environments');
  const sections = new Map<string, Tree>();
  const sectionOf = (name: string): Tree => {
    const { value = null, line } = entries.get(name) ?? {};
    if (!isTree(value) && value !== null && value !== '') {
      throw new ImportError('InvalidSource', `The environment ${name} has to be a map.`, { line });
    }
    if (!sections.has(name)) sections.set(name, isTree(value) ? expand(value) : new Map<string, Node>());
    return sections.get(name) as Tree;
  };
  const parentOf = (name: string): string | undefined => {
    const { value, line } = sectionOf(name).get('inherits') ?? {};
    if (!value) return undefined;
    if (typeof value === 'string' || typeof value === 'number') return String(value);
    throw new ImportError('InvalidSource', `${name} has to inherit from one environment, by its name.`, { line });
  };

  const environments = new Map<string, PercyEnvironment>();
  for (const leaf of listed) {
    const chain = lineage(leaf, parentOf);
    const beyond = parentOf(chain.at(-1) ?? leaf);
    if (beyond !== undefined) {
      const ring = [...chain.slice(chain.indexOf(beyond)), beyond].join(' -> ');
      const message = `Environments inherit from one another in a cycle (${ring}). Remove one "inherits".`;
      throw new ImportError('InheritanceCycle', message, { line: entries.get(beyond)?.line });
    }
    for (const name of chain.reverse().filter((each) => !environments.has(each))) {
      const parent = parentOf(name);
      const inherited = parent === undefined ? defaults : (environments.get(parent)?.merged ?? defaults);
      const context = { environment: name, dialect: language.dialect, file, aliased: document.aliased, report };
      const merged = mergeSection(inherited, sectionOf(name), context);
      const hydrated = hydrate(merged, name, language, file, report);
      const ignored = isIgnored(name, language.settings);
      environments.set(name, { parent, entry: entries.get(name), merged, hydrated: ignored ? undefined : hydrated });
      if (!listed.includes(name) && !ignored) {
        const fault = entries.has(name) ? `is not listed in ${ENVIRONMENTS_FILE}` : 'is defined nowhere';
        report.warn(`The parent "${name}" ${fault}. Percy writes it all the same, so it gets a namespace too.`, {
          file,
        });
      }
      if (name.includes('.')) report.warn(`Percy splits "${name}" at its dot. The import keeps it one environment.`);
    }
  }
  const unlisted = [...entries.keys()].filter((name) => !environments.has(name));
  if (unlisted.length > 0)
    report.warn(`Left out, as ${ENVIRONMENTS_FILE} does not list them: ${abridge(unlisted)}.`, { file });
  return { path: file, name: basename(file, '.yaml'), language, comments: document.comments, defaults, environments };
}
