// The `yaml` package is six times slower than the reader in yaml-read.ts. Load this file only when a place is needed.
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseAllDocuments, visit } from 'yaml';
import type { Alias, Document, Node, Pair, YAMLMap } from 'yaml';
import type { Path } from './path.ts';
import type { Position } from './position.ts';
import { kubectlKey, kubectlScalar } from './yaml-scalars.ts';

/** Offsets in the text: the first character, and the one after the last. */
export type Range = readonly [start: number, end: number];

/** `line` and `column` are those of the key, or of the value where it has none. */
export interface Located extends Position {
  /** The value as it is typed, so an alias and not its anchor. */
  range: Range;
  keyRange?: Range;
  node?: Node;
  /** False where the path leads nowhere, and this is the nearest value above it. */
  exact: boolean;
  /** The way here went through an alias or a merge key, so other paths share this text. */
  shared: boolean;
}

interface Entry {
  key?: Node;
  value?: Node;
  merged?: boolean;
}

/** Finds the text behind the values of `readManifestYaml`, by the same document numbers and paths. */
export class YamlPositions {
  readonly documents: Document.Parsed[];
  private readonly lines = new LineCounter();
  private readonly entries = new Map<YAMLMap, Map<string, Entry>>();
  private anchored?: Map<Alias, Node | undefined>;

  constructor(text: string) {
    const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, lineCounter: this.lines } as const;
    this.documents = parseAllDocuments(text, options).filter(
      ({ contents }) => contents !== null && !(isScalar(contents) && contents.type === 'PLAIN' && !contents.source),
    );
  }

  position(offset: number): Position {
    const { line, col } = this.lines.linePos(offset);
    return { line, column: col };
  }

  locate(document: number, path: Path): Located | undefined {
    const root = this.documents[document]?.contents;
    if (!root) return undefined;
    let entry: Entry = { value: root };
    let exact = true;
    let shared = false;
    for (const step of path) {
      const next = this.step(this.resolve(entry.value), step);
      exact = next !== undefined;
      if (!next) break;
      shared ||= isAlias(entry.value) || next.merged === true;
      entry = next;
    }
    const keyRange = rangeOf(entry.key);
    const range = rangeOf(entry.value) ?? [keyRange?.[1] ?? 0, keyRange?.[1] ?? 0];
    return { ...this.position((keyRange ?? range)[0]), range, keyRange, node: entry.value, exact, shared };
  }

  private step(node: Node | undefined, step: string | number): Entry | undefined {
    if (isMap(node)) return this.entriesOf(node).get(String(step));
    const item = isSeq(node) && typeof step === 'number' ? node.items[step] : undefined;
    return isNode(item) ? { value: item } : undefined;
  }

  private entriesOf(map: YAMLMap): Map<string, Entry> {
    let entries = this.entries.get(map);
    if (entries) return entries;
    this.entries.set(map, (entries = new Map<string, Entry>()));
    for (const { key, value } of map.items as Pair<Node | null, Node | null>[]) {
      const name = this.resolve(key ?? undefined);
      if (!isScalar(name)) continue;
      const source = String(name.value);
      const unquoted = name.type === 'PLAIN' && !name.tag;
      if (unquoted && source === '<<') this.merge(entries, this.resolve(value ?? undefined));
      else entries.set(unquoted ? keyText(source) : source, { key: key ?? undefined, value: value ?? undefined });
    }
    return entries;
  }

  private merge(entries: Map<string, Entry>, sources: Node | undefined): void {
    for (const item of isSeq(sources) ? (sources.items as Node[]) : [sources]) {
      const source = this.resolve(item);
      if (!isMap(source)) continue;
      for (const [key, entry] of this.entriesOf(source))
        if (!entries.has(key)) entries.set(key, { ...entry, merged: true });
    }
  }

  /** The package's own `resolve` walks the whole document for each alias. */
  private resolve(node: Node | undefined): Node | undefined {
    if (!isAlias(node)) return node;
    if (!this.anchored) {
      const anchored = (this.anchored = new Map<Alias, Node | undefined>());
      const anchors = new Map<string, Node>();
      for (const document of this.documents) {
        visit(document, {
          Node(_, visited) {
            if (isAlias(visited)) anchored.set(visited, anchors.get(visited.source));
            else if (visited.anchor) anchors.set(visited.anchor, visited);
          },
        });
      }
    }
    return this.anchored.get(node);
  }
}

export function keyText(source: string): string {
  const value = kubectlScalar(source);
  return (value === undefined ? undefined : kubectlKey(source, value)) ?? source;
}

function rangeOf(node: Node | undefined): Range | undefined {
  return node?.range ? [node.range[0], node.range[1]] : undefined;
}
