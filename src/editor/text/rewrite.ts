import { isAlias } from 'yaml';
import { diffValues } from '../../engine/diff.ts';
import type { Json } from '../../formats/data.ts';
import { FormatError } from '../../formats/format-error.ts';
import { startsWith, type Path } from '../../formats/path.ts';
import { YamlPositions } from '../../formats/yaml-positions.ts';
import { readManifestYaml } from '../../formats/yaml-read.ts';
import { Refusal } from '../refusal.ts';
import { Splicer } from './splicer.ts';

const BY_HAND = 'Nothing was changed. Make this edit in a text editor.';

/**
 * The text in which the documents hold what `change` makes of them, in place. The result is read back, and must be
 * exactly that data, except where an alias follows an edited anchor.
 */
export function rewrite(
  text: string,
  change: (documents: Json[]) => void,
  positions = new YamlPositions(text),
): string {
  const before = read(text, 'The editor cannot write to a file that is laid out like this one.');
  const intended = structuredClone(before);
  change(intended);

  const splicer = new Splicer(text);
  const style = /^\s*(?:\[\s*)?\{\s*"/.test(text) ? 'json' : 'block';
  positions.documents.forEach(({ contents }, index) =>
    splicer.change(contents!, before[index] ?? null, intended[index] ?? null, style),
  );
  const result = splicer.result();

  const actual = read(result, 'This edit would break the YAML, for example by removing an anchor that is in use.');
  const strays = diffValues(intended, actual);
  if (strays.length === 0) return result;
  const asked = diffValues(before, intended);
  const sides = [positions, new YamlPositions(result)];
  const followsAnchor = (path: Path): boolean =>
    !asked.some((wanted) => startsWith(path, wanted.path)) && sides.some((side) => isShared(side, path));
  if (strays.every(({ path }) => followsAnchor(path))) return result;
  throw new Refusal(`The edited text would not read back as what you entered. ${BY_HAND}`);
}

function isShared(positions: YamlPositions, [document, ...path]: Path): boolean {
  const located = positions.locate(document as number, path);
  return located !== undefined && (located.shared || isAlias(located.node));
}

function read(text: string, fault: string): Json[] {
  try {
    return readManifestYaml(text.replaceAll('\r\n', '\n')).map(({ value }) => value);
  } catch (error) {
    throw error instanceof FormatError ? new Refusal(`${fault} ${BY_HAND}`) : error;
  }
}
