// exconf reads YAML 1.1 with PyYAML, and then uses every value as Python's str() writes it.
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type Document, type YAMLMap } from 'yaml';
import { MAX_DEPTH } from '../../formats/bounds.ts';
import { ImportError } from '../report.ts';
import { treeOf, type Tree } from '../tree.ts';
import { annotate } from '../yaml-comments.ts';

/** What str() and repr() make of a value. Lists and maps show their items by repr(). */
interface Python {
  str: string;
  repr: string;
}

const MAX_CHARACTERS = 8 * 1024 * 1024;
const NULL = /^(?:~|null|Null|NULL|)$/;
const BOOLEAN = /^(?:yes|Yes|YES|no|No|NO|true|True|TRUE|false|False|FALSE|on|On|ON|off|Off|OFF)$/;
const INTEGER = /^[-+]?(?:0b[01_]+|0[0-7_]*|[1-9][\d_]*(?::[0-5]?\d)*|0x[\da-fA-F_]+)$/;
const FLOAT =
  /^(?:[-+]?\d[\d_]*(?:\.[\d_]*(?:[eE][-+]\d+)?|(?::[0-5]?\d)+\.[\d_]*)|\.\d[\d_]*(?:[eE][-+]\d+)?|[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/;
const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const DATE_TIME =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:[Tt]|[ \t]+)(\d\d?):(\d\d):(\d\d)(?:\.(\d*))?(?:[ \t]*(Z|[-+]\d\d?(?::\d\d)?))?$/;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' };

/** A file's variables, each as text, with its comments. */
export function readVariables(text: string, file: string): Tree {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, lineCounter });
  const [fault] = document.errors;
  if (fault) {
    const { line } = lineCounter.linePos(fault.pos[0]);
    throw new ImportError('InvalidSource', `This is not valid YAML (${fault.code}).`, { file, line });
  }
  const { contents } = document;
  if (contents === null || (isScalar(contents) && contents.value === '')) return new Map();
  if (!isMap(contents)) throw new ImportError('InvalidSource', 'A file of variables has to be a map.', { file });
  const entries = new Reader(document, file).entries(contents, 0);
  const variables = treeOf([...entries.values()].map(([key, value]) => [key.str, value.str]));
  annotate(variables, text);
  return variables;
}

class Reader {
  private readonly known = new Map<unknown, Python>();
  private budget = MAX_CHARACTERS;

  constructor(
    private readonly document: Document,
    private readonly file: string,
  ) {}

  /** Merged maps come first, the earliest of them winning; the last of two equal keys wins. */
  entries(map: YAMLMap, depth: number): Map<string, [Python, Python]> {
    this.spend(map.items.length * 16, depth);
    const merged: [string, [Python, Python]][] = [];
    const own: [string, [Python, Python]][] = [];
    for (const { key, value } of map.items) {
      if (isScalar(key) && key.type === 'PLAIN' && key.value === '<<') {
        const target = this.resolve(value);
        const sources = (isSeq(target) ? target.items : [target]).map((item) => this.resolve(item)).filter(isMap);
        for (const source of sources.reverse()) for (const entry of this.entries(source, depth + 1)) merged.push(entry);
      } else {
        const name = this.python(key, depth + 1);
        own.push([name.repr, [name, this.python(value, depth + 1)]]);
      }
    }
    return new Map([...merged, ...own]);
  }

  private resolve(node: unknown): unknown {
    const target = isAlias(node) ? node.resolve(this.document) : node;
    if (target !== undefined) return target;
    throw new ImportError('InvalidSource', 'An alias has no anchor before it.', { file: this.file });
  }

  private python(source: unknown, depth: number): Python {
    const node = this.resolve(source);
    let result = this.known.get(node);
    this.spend(0, depth);
    if (result === undefined) {
      if (isSeq(node)) result = both(`[${node.items.map((item) => this.python(item, depth + 1).repr).join(', ')}]`);
      else if (isMap(node)) {
        const entries = [...this.entries(node, depth).values()];
        result = both(`{${entries.map(([key, value]) => `${key.repr}: ${value.repr}`).join(', ')}}`);
      } else if (isScalar(node)) result = scalar(node.source ?? '', node.tag?.split(':').at(-1), node.type === 'PLAIN');
      else result = both('None');
    }
    this.known.set(node, result);
    this.spend(result.repr.length, depth);
    return result;
  }

  private spend(characters: number, depth: number): void {
    if ((this.budget -= characters) >= 0 && depth <= MAX_DEPTH) return;
    const message = `With its aliases expanded, the file is over 8 MiB or ${MAX_DEPTH} levels deep. Split it.`;
    throw new ImportError('LimitExceeded', message, { file: this.file });
  }
}

function both(text: string): Python {
  return { str: text, repr: text };
}

function scalar(source: string, tag: string | undefined, isPlain: boolean): Python {
  const is = (name: string, pattern: RegExp): boolean => (tag ? tag === name : isPlain) && pattern.test(source);
  if (tag === 'null' || is('null', NULL)) return both('None');
  if (is('bool', BOOLEAN)) return both(/^(?:yes|true|on)$/i.test(source) ? 'True' : 'False');
  if (is('int', INTEGER)) return both(integer(source));
  if (is('float', FLOAT) || (tag === 'float' && /^[-+]?\d/.test(source))) return both(float(source));
  if (is('timestamp', DATE)) return { str: source, repr: `datetime.date(${source.split('-').map(Number).join(', ')})` };
  if (is('timestamp', DATE_TIME)) return dateTime(source);
  return { str: source, repr: quote(source) };
}

function integer(source: string): string {
  const digits = source
    .replace(/^[-+]|_/g, '')
    .replace(/^0(?=\d)/, '0o')
    .replace(/^0[bx]$/, '0');
  const size = digits.split(':').reduce((sum, part) => sum * 60n + BigInt(part), 0n);
  return String(source.startsWith('-') ? -size : size);
}

function float(source: string): string {
  const sign = source.startsWith('-') ? '-' : '';
  if (/nan$/i.test(source)) return 'nan';
  const size = source
    .replace(/^[-+]|_/g, '')
    .split(':')
    .reduce((sum, part) => sum * 60 + Number(part), 0);
  if (!Number.isFinite(size)) return `${sign}inf`;
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) return sign + size.toExponential().replace(/([-+])(\d)$/, '$10$2');
  return sign + (Number.isInteger(size) ? size.toFixed(1) : String(size));
}

function dateTime(source: string): Python {
  const match = DATE_TIME.exec(source) ?? [];
  const fields = match.slice(1, 7);
  const [year, month, day, hour, minute, second] = fields.map((field) => field.padStart(2, '0'));
  const micro = (match[7] ?? '').slice(0, 6).padEnd(6, '0');
  const zone = (match[8] ?? '')
    .replace('Z', '+00')
    .replace(/^([-+])(\d)(?!\d)/, '$10$2')
    .replace(/^...$/, '$&:00');
  const offset = (zone.startsWith('-') ? -60 : 60) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4)));
  const delta = offset < 0 ? `days=-1, seconds=${86_400 + offset}` : `seconds=${offset}`;
  const tzinfo = zone && `, tzinfo=datetime.timezone${offset ? `(datetime.timedelta(${delta}))` : '.utc'}`;
  const numbers = [...fields, micro].map(Number);
  while (numbers.length > 5 && numbers.at(-1) === 0) numbers.pop();
  return {
    str: `${year}-${month}-${day} ${hour}:${minute}:${second}${Number(micro) ? `.${micro}` : ''}${zone}`,
    repr: `datetime.datetime(${numbers.join(', ')}${tzinfo})`,
  };
}

function quote(text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(/[\\\p{C}]|[^ \P{Z}]/gu, (character) => {
    const code = character.codePointAt(0) ?? 0;
    const [letter, width] = code < 0x100 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8];
    return ESCAPES[character] ?? `\\${letter}${code.toString(16).padStart(width, '0')}`;
  });
  return mark + escaped.replaceAll(mark, `\\${mark}`) + mark;
}
