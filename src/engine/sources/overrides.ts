import type { Json } from '../../formats/data.ts';
import { FormatError, readFormat } from '../../formats/index.ts';
import type { Path } from '../../formats/path.ts';
import { sectionOrigin } from '../origin.ts';
import { staticType, type MapNode, type Patch } from '../values/node.ts';
import { dataPatch, emptyPatch, nodeAt, originAt, setPatch } from './patches.ts';

/** One `--set path=text`. The path is not empty. */
export interface Override {
  path: Path;
  text: string;
}

const ORIGIN = sectionOrigin({ label: '--set' });

/** The text becomes the declared type. Where there is none, or for a list or map, it may be JSON. */
export function overridePatch({ path, text }: Override, root: MapNode): Patch {
  const current = nodeAt(root, path);
  const type = current ? staticType(current) : 'null';
  const mayBeJson = type === 'null' || (type !== 'string' && /^\s*[[{]/.test(text));
  const json = mayBeJson ? tryJson(text) : undefined;
  const traits = { secret: false, untyped: json === undefined, hidesKeys: false };
  return setPatch(
    emptyPatch(ORIGIN),
    path,
    dataPatch(json === undefined ? text : json, originAt(ORIGIN, path), current, traits),
  );
}

function tryJson(text: string): Json | undefined {
  try {
    return text.trim() === '' ? undefined : readFormat('json', text);
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}
