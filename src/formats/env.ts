// The dialect is a POSIX shell's variable assignments, with nothing ever expanded.
import { setKey, sortedKeys, type Json, type JsonObject } from './data.ts';
import { FormatError } from './format-error.ts';
import { leafText, requireMap, unwritable } from './leaf.ts';
import { positionAt } from './position.ts';

const BLANK_OR_COMMENT = /\s+|#[^\n]*/y;
const NAME = /(?:export[ \t]+)?([^\s=#'"]+)[ \t]*=/y;
const QUOTED = /[ \t]*(?:'([^']*(?:'\\''[^']*)*)'|"([^"\\]*(?:\\[^][^"\\]*)*)")/y;
const AFTER_QUOTES = /[ \t]*(?:#[^\n]*)?(?:\n|$)/y;
const REST_OF_LINE = /[^\n]*/y;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\n': '' };

export function readEnv(text: string): JsonObject {
  const values: JsonObject = {};
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const readValue = (): string => {
    const start = at;
    const quoted = take(QUOTED);
    if (quoted && take(AFTER_QUOTES)) {
      return (
        quoted[1]?.replaceAll(`'\\''`, `'`) ??
        (quoted[2] as string).replace(/\\([nrt\n"\\$`])/g, (_, escaped: string) => ESCAPES[escaped] ?? escaped)
      );
    }
    if (quoted) throw new FormatError('text follows a closing quote; quote the whole value', positionAt(text, at));
    const bare = (take(REST_OF_LINE)?.[0].split(/[ \t]#/, 1)[0] ?? '').trim();
    if (/^['"]/.test(bare)) throw new FormatError('a quote is never closed; close it', positionAt(text, start));
    return bare;
  };
  while (at < text.length) {
    if (take(BLANK_OR_COMMENT)) continue;
    const name = take(NAME)?.[1];
    if (name === undefined) throw new FormatError('this line is not NAME=value or a # comment', positionAt(text, at));
    setKey(values, name, readValue());
  }
  return values;
}

export function writeEnv(value: Json): string {
  const variables = requireMap(value, '.env');
  let text = '';
  for (const name of sortedKeys(variables)) {
    if (!/^[A-Za-z_][\w.-]*$/.test(name)) {
      throw unwritable('a .env name starts with a letter or _, and holds only letters, digits and _.-', [name]);
    }
    const leaf = leafText(variables[name] as Json, '.env', [name]);
    if (/[\0\r]/.test(leaf)) {
      throw unwritable('.env cannot carry a NUL or a carriage return; encode the value, as base64() does', [name]);
    }
    text += /^[\w./:@,+=-]*$/.test(leaf) ? `${name}=${leaf}\n` : `${name}='${leaf.replaceAll(`'`, `'\\''`)}'\n`;
  }
  return text;
}
