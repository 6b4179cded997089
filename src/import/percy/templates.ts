// Percy 1.1's `include`, `templates` and `extends`.
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { didYouMean } from '../../api/near-name.ts';
import { entryKind } from '../disk.ts';
import { ImportError, type Report, type Where } from '../report.ts';
import { isTree, walk, type Node, type Tree, type Value } from '../tree.ts';
import { MAX_VALUES, readPercyYaml } from './read-yaml.ts';

const MAX_INCLUDE_DEPTH = 32;

/** Reads each included file once. */
export class Includes {
  private readonly read = new Map<string, Tree>();
  readonly texts: string[] = [];

  constructor(private readonly report: Report) {}

  has(file: string): boolean {
    return this.read.has(resolve(file));
  }

  /** The templates that a file's `include` brings. Later entries win. */
  load(include: Node | undefined, file: string, chain = [resolve(file)]): Tree {
    if (!include) return new Map();
    const { value } = include;
    const where = { file, line: include.line };
    if (Array.isArray(value)) return new Map(value.flatMap((item) => [...this.load(item, file, chain)]));
    const path = isTree(value) ? value.get('local')?.value : value;
    const isRemote = isTree(value)
      ? !path && (value.has('remote') || value.has('project'))
      : typeof path === 'string' && /^[a-z][\w+.-]+:/i.test(path);
    if (isRemote) {
      const advice = 'Download the file into the project, and include it by its path.';
      throw new ImportError(
        'InvalidSource',
        `This include is remote, and the import reads only local files. ${advice}`,
        where,
      );
    }
    if (typeof path !== 'string') {
      throw new ImportError('InvalidSource', 'An include is a path, a map with "local", or a list of these.', where);
    }
    return this.loadFile(isAbsolute(path) ? path : join(dirname(file), path), chain, where);
  }

  private loadFile(file: string, chain: string[], where: Where): Tree {
    const identity = resolve(file);
    if (chain.includes(identity) || chain.length > MAX_INCLUDE_DEPTH) {
      const fault = `includes itself in a cycle, or is more than ${MAX_INCLUDE_DEPTH} includes deep`;
      throw new ImportError('InheritanceCycle', `${file} ${fault}. Remove one include.`, where);
    }
    const known = this.read.get(identity);
    if (known) return known;
    if (entryKind(file) !== 'file')
      throw new ImportError('SourceNotFound', `The included file ${file} does not exist.`, where);
    const { root, text } = readPercyYaml(file, '1.1', this.report);
    if (!isTree(root))
      throw new ImportError('InvalidSource', 'An included file has to be a map of templates.', { file });
    // Its lines would be taken for those of the including file.
    const nested = root.get('include')?.value ? this.load(root.get('include'), file, [...chain, identity]) : [];
    walk(root, (node) => void delete node.line);
    root.delete('include');
    // What a file includes beats the file itself.
    const templates = new Map([...root, ...nested]);
    this.read.set(identity, templates);
    this.texts.push(text);
    return templates;
  }
}

/** The steps of `a.b[0]`, as Percy's lodash reads a key that is not there as it stands. */
export function stepsOf(key: string): string[] {
  return key.replace(/\[["']?([^\]"']*)["']?\]/g, '.$1').split('.');
}

export function childOf(value: Value | undefined, step: string): Node | undefined {
  if (Array.isArray(value)) return /^\d+$/.test(step) ? value[Number(step)] : undefined;
  return isTree(value) ? value.get(step) : undefined;
}

export class Expander {
  private budget = MAX_VALUES;
  /** Maps of templates that Percy has written into by now. */
  private readonly spoilt = new Set<Value>();

  constructor(
    private readonly templates: Tree,
    private readonly file: string,
    private readonly report: Report,
  ) {}

  /** Order matters: a key before `extends` loses to the template, and one after it wins outright. */
  expand(tree: Tree): Tree {
    const result: Tree = new Map();
    const owners = new Map<string, Value>();
    for (const [key, node] of tree) {
      if (key !== 'extends') {
        result.set(key, this.expandNode(node));
        owners.delete(key);
        continue;
      }
      for (const [name, added] of this.named(node).flatMap((template) => [...template])) {
        const existing = result.get(name);
        if (this.spoilt.has(added.value)) {
          const message = `Percy lets "${name}" of this template keep keys from an earlier extends. The import does not.`;
          this.report.warn(message, { file: this.file, line: node.line });
        }
        if (existing && isTree(existing.value) && isTree(added.value)) {
          result.set(name, { ...existing, value: new Map([...existing.value, ...added.value]) });
          this.spoilt.add(owners.get(name) ?? existing.value);
        } else {
          result.set(name, added);
          owners.set(name, added.value);
        }
      }
    }
    return result;
  }

  private expandNode(node: Node): Node {
    const inMap = (item: Node): Node => (isTree(item.value) ? { ...item, value: this.expand(item.value) } : item);
    return Array.isArray(node.value) ? { ...node, value: node.value.map(inMap) } : inMap(node);
  }

  private named({ value, line }: Node): Tree[] {
    const where = { file: this.file, line };
    return (Array.isArray(value) ? value.map((item) => item.value) : [value]).map((name) => {
      if (typeof name !== 'string') {
        throw new ImportError('InvalidSource', "extends takes a template's name, or a list of names.", where);
      }
      const nested = (): Value | undefined =>
        stepsOf(name).reduce<Value | undefined>((at, step) => childOf(at, step)?.value, this.templates);
      const template = this.templates.get(name)?.value ?? nested();
      if (template == null) {
        const advice = didYouMean(name, this.templates.keys()) || 'Define it under templates, or include it.';
        throw new ImportError('UnresolvedReference', `The template "${name}" does not exist. ${advice}`.trim(), where);
      }
      if (!isTree(template)) throw new ImportError('TypeMismatch', `The template "${name}" is not a map.`, where);
      walk(template, () => void this.budget--);
      if (this.budget < 0) {
        throw new ImportError(
          'LimitExceeded',
          `The templates expand to more than ${MAX_VALUES} values. Split the file.`,
          where,
        );
      }
      return template;
    });
  }
}
