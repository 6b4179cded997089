// INI has no standard and no escapes. The reader takes the common spellings; the writer keeps to what readers agree on.
import { getKey, isObject, setKey, sortedKeys, type Json, type JsonObject } from './data.ts';
import { FormatError } from './format-error.ts';
import { checkUnicode, leafText, requireMap, unwritable } from './leaf.ts';
import type { Path } from './path.ts';

const SECTION = /^\[([^\]]+)\]\s*(?:[;#].*)?$/;
const QUOTED = /^(?:"([^"]*)"|'([^']*)')\s*(?:[;#].*)?$/;
const INLINE_COMMENT = /\s[;#]|^;|^#\s/;
const LINE_BREAK_OR_CONTROL = /[^\t\P{Cc}]|[\u2028\u2029]/u;

export function readIni(text: string): JsonObject {
  const root: JsonObject = {};
  let section = root;
  let last: { key: string; indent: number } | undefined;
  for (const [index, raw] of text.split('\n').entries()) {
    const line = raw.trim();
    if (line === '' || /^[;#]/.test(line)) continue;
    const indent = raw.length - raw.trimStart().length;
    const fail = (message: string): FormatError => new FormatError(message, { line: index + 1, column: indent + 1 });
    if (line.startsWith('[')) {
      const name = SECTION.exec(line)?.[1]?.trim();
      if (!name) throw fail('a section header is a name in square brackets, alone on its line');
      const existing = getKey(root, name) ?? {};
      if (!isObject(existing)) throw fail('this section has the name of a key above; rename one of them');
      setKey(root, name, (section = existing));
      last = undefined;
    } else if (last && indent > last.indent && !line.includes('=')) {
      setKey(section, last.key, `${section[last.key] as string}\n${readValue(line)}`);
    } else {
      const split = line.includes('=') && !/^[^=:]*:\s/.test(line) ? line.indexOf('=') : line.indexOf(':');
      if (split <= 0) throw fail('this line is not key = value, a [section] or a comment');
      const key = line.slice(0, split).trimEnd();
      if (Object.hasOwn(section, key)) throw fail('this key is set twice in its section; keep one');
      setKey(section, key, readValue(line.slice(split + 1).trimStart()));
      last = { key, indent };
    }
  }
  return root;
}

function readValue(text: string): string {
  const quoted = QUOTED.exec(text);
  return quoted ? ((quoted[1] ?? quoted[2]) as string) : (text.split(INLINE_COMMENT, 1)[0] as string).trim();
}

export function writeIni(value: Json): string {
  const root = requireMap(value, 'INI');
  let loose = '';
  const sections: string[] = [];
  for (const name of sortedKeys(root)) {
    const child = root[name] as Json;
    if (!isObject(child)) loose += entry(name, child, [name]);
    else {
      checkName(name, /\]/, 'an INI section name cannot hold ]', [name]);
      const entries = sortedKeys(child).map((key) => entry(key, child[key] as Json, [name, key]));
      sections.push(`[${name}]\n${entries.join('')}`);
    }
  }
  return (loose === '' ? sections : [loose, ...sections]).join('\n');
}

function checkName(name: string, forbidden: RegExp, rule: string, path: Path): void {
  if (name === '' || name !== name.trim() || forbidden.test(name) || LINE_BREAK_OR_CONTROL.test(name)) {
    throw unwritable(`${rule}, be empty, have blanks around it or span lines; rename it`, path);
  }
  checkUnicode(name, path);
}

function entry(key: string, value: Json, path: Path): string {
  checkName(key, /[=:]|^[[;#]/, 'an INI key cannot hold = or :, start with [, ; or #', path);
  const text = leafText(value, 'INI', path);
  if (LINE_BREAK_OR_CONTROL.test(text) || readValue(text) !== text) {
    throw unwritable(
      'INI readers would change a value with line breaks, blanks or quotes around it, or a ; or # that starts a comment; use another format, or a text template',
      path,
    );
  }
  return text === '' ? `${key} =\n` : `${key} = ${text}\n`;
}
