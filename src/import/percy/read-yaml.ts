// Percy reads with js-yaml 4, so this does too. It departs only where Percy damages a value.
import * as yaml from 'js-yaml';
import { MAX_DEPTH } from '../../formats/bounds.ts';
import { exactInteger, isInt64 } from '../../formats/data.ts';
import { formatPath, type Path } from '../../formats/path.ts';
import { readText } from '../disk.ts';
import { ImportError, type Report } from '../report.ts';
import { treeOf, type Value } from '../tree.ts';
import { annotate } from '../yaml-comments.ts';

export type Dialect = '1.0' | '1.1';

export interface PercyDocument {
  text: string;
  root: Value;
  comments: string[];
  /** The maps that are an anchor or an alias of one. */
  aliased: Set<Value>;
}

/** Aliases and templates count each time that they are used. */
export const MAX_VALUES = 500_000;

const builtIn = (yaml as unknown as { types: Record<'int' | 'float' | 'timestamp', yaml.Type> }).types;

function schemaFor(dialect: Dialect, warn: (message: string) => void): yaml.Schema {
  // The js-yaml that Percy 1.0 locks reads 1_000 as a number.
  const digits = (source: string): string =>
    dialect === '1.0' ? source.replace(/^[-+.]?\d[\w.+-]*[^_]$/, (all) => all.replaceAll('_', '')) : source;
  const replace = (name: keyof typeof builtIn, construct: (source: string) => unknown): yaml.Type =>
    new yaml.Type(`tag:yaml.org,2002:${name}`, {
      kind: 'scalar',
      resolve: (source: string | null) => source !== null && builtIn[name].resolve(digits(source)),
      construct,
    });
  const integer = (source: string): unknown => {
    const rounded = builtIn.int.construct(digits(source)) as number;
    if (Number.isSafeInteger(rounded) || !/^-?\d+$/.test(source) || !isInt64(BigInt(source))) return rounded;
    warn('Percy rounds integers above 2^53. The import keeps every digit.');
    return exactInteger(BigInt(source));
  };
  const date = (source: string): string => {
    warn(`Percy turns an unquoted date into ${dialect === '1.0' ? 'a timestamp' : '{}'}. The import keeps its text.`);
    return source;
  };
  const float = (source: string): unknown => builtIn.float.construct(digits(source));
  return yaml.DEFAULT_SCHEMA.extend({
    implicit: [replace('int', integer), replace('float', float), replace('timestamp', date)],
  });
}

export function readPercyYaml(file: string, dialect: Dialect, report: Report): PercyDocument {
  const text = readText(file);
  let loaded: unknown;
  try {
    loaded = yaml.load(text, { schema: schemaFor(dialect, (message) => report.warn(message, { file })) });
  } catch (error) {
    const { reason = 'it is nested too deeply', mark } = error as Partial<yaml.YAMLException>;
    throw new ImportError('InvalidSource', `This is not valid YAML: ${reason}.`, { file, line: mark && mark.line + 1 });
  }

  const firstCopies = new Map<object, Value>();
  const aliased = new Set<Value>();
  let budget = MAX_VALUES;
  const convert = (value: unknown, path: Path): Value => {
    if (--budget < 0 || path.length > MAX_DEPTH) {
      const limit = budget < 0 ? `has more than ${MAX_VALUES} values` : `is more than ${MAX_DEPTH} levels deep`;
      throw new ImportError('LimitExceeded', `With its aliases expanded, the file ${limit}. Split it.`, { file });
    }
    if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
    if (typeof value !== 'object' || value === null) return (value ?? null) as Value;
    if (value instanceof Uint8Array) {
      throw new ImportError('InvalidSource', `${formatPath(path)} is !!binary. Remove the tag to keep it as text.`, {
        file,
      });
    }
    if (Array.isArray(value)) return value.map((item, index) => ({ value: convert(item, [...path, index]) }));
    const tree = treeOf(Object.entries(value).map(([key, child]) => [key, convert(child, [...path, key])]));
    if (typeof tree.get('length')?.value === 'number') {
      report.warn(
        `Percy mistakes ${formatPath(path)} for a list, as it has a number under "length". The import keeps it a map.`,
        { file },
      );
    }
    const first = firstCopies.get(value);
    if (first) aliased.add(first).add(tree);
    else firstCopies.set(value, tree);
    return tree;
  };
  const root = convert(loaded, []);
  return { text, root, comments: annotate(root, text), aliased };
}
