import type { Schema } from 'js-yaml';
import { MAX_ALIAS_GROWTH, MAX_DEPTH, notFinite, tooDeep } from './bounds.ts';
import { isObject, setKey, type Json, type JsonObject, type Scalar } from './data.ts';
import { FormatError } from './format-error.ts';
import { canonicalJson } from './json.ts';
import type { Path } from './path.ts';
import { coreScalar, isSurprising, kubectlKey, kubectlScalar } from './yaml-scalars.ts';
import {
  COLLECTION_KEY,
  DIGITS_KEY,
  parseDocuments,
  schemaFor,
  Sequence,
  Spelled,
  UNQUOTED_KEY,
} from './yaml-syntax.ts';

/** A value or key that YAML probably changed: `1.10`, `0123`, `NO`, a key named `on`. */
export interface Retyped {
  path: Path;
  isKey: boolean;
  source: string;
  value: Scalar;
}

export interface YamlDocument {
  value: Json;
  retyped: Retyped[];
}

/** A mistake found after parsing, so known by its path and not its line. `YamlPositions` finds the line. */
export class DocumentError extends FormatError {
  readonly document: number;

  constructor(cause: FormatError, document: number) {
    super(cause.message, cause.place);
    this.document = document;
  }
}

const MERGE_KEY = `${UNQUOTED_KEY}<<`;
/** What a value counts towards the bound on aliases, besides its text. */
const NODE_SIZE = 8;

let kubectlSchema: Schema | undefined;
let coreSchema: Schema | undefined;

/** Reads YAML or JSON as kubectl does. Empty documents are left out. Where kubectl would lose data, this refuses. */
export function readManifestYaml(text: string): YamlDocument[] {
  return readDocuments(text, (kubectlSchema ??= schemaFor(kubectlScalar)), true);
}

/** Reads a data file: YAML 1.2 with merge keys, and every key as it is typed. */
export function readYaml(text: string): Json {
  const documents = readDocuments(text, (coreSchema ??= schemaFor(coreScalar)), false);
  if (documents.length > 1) throw new FormatError('the file holds several YAML documents; give each its own file');
  return documents[0] ? documents[0].value : {};
}

function readDocuments(text: string, schema: Schema, asKubectl: boolean): YamlDocument[] {
  const builder = new Builder(asKubectl, NODE_SIZE * text.length + MAX_ALIAS_GROWTH);
  const documents = parseDocuments(text, schema, asKubectl).filter((document) => document != null);
  return documents.map((document, index) => {
    builder.retyped = [];
    try {
      return { value: builder.build(document), retyped: builder.retyped };
    } catch (error) {
      throw error instanceof FormatError ? new DocumentError(error, index) : error;
    }
  });
}

/** Copies the parser's graph into a tree: aliases expanded, merges made, scalars typed. */
class Builder {
  retyped: Retyped[] = [];
  private readonly path: (string | number)[] = [];
  private depth = 0;
  private readonly asKubectl: boolean;
  private room: number;

  constructor(asKubectl: boolean, room: number) {
    this.asKubectl = asKubectl;
    this.room = room;
  }

  build(node: unknown): Json {
    this.spend(typeof node === 'string' ? NODE_SIZE + node.length : NODE_SIZE);
    if (typeof node !== 'object' || node === null) return this.finite(node as Scalar);
    if (node instanceof Spelled) {
      const { source, value } = node;
      this.spend(source.length);
      if (this.asKubectl && isSurprising(source, value))
        this.retyped.push({ path: [...this.path], isKey: false, source, value });
      return this.finite(value);
    }
    // A manifest wraps its values in a few levels of its own.
    if (++this.depth > MAX_DEPTH + (this.asKubectl ? 10 : 0)) throw tooDeep();
    const built = node instanceof Sequence ? node.items.map((item, index) => this.child(index, item)) : this.map(node);
    this.depth--;
    return built;
  }

  private child(step: string | number, node: unknown): Json {
    this.path.push(step);
    const built = this.build(node);
    this.path.pop();
    return built;
  }

  private map(node: object): JsonObject {
    const map: JsonObject = {};
    let merged: Set<string> | undefined;
    let respelled = false;
    for (const raw of Object.keys(node)) {
      const value = (node as Record<string, unknown>)[raw];
      this.spend(raw.length);
      if (raw === MERGE_KEY) {
        merged = this.merge(map, value);
        continue;
      }
      const key = raw.charCodeAt(0) === 0 || raw === COLLECTION_KEY ? this.key(raw) : raw;
      respelled ||= key !== raw;
      if (respelled && Object.hasOwn(map, key) && !merged?.delete(key)) {
        throw this.error('duplicate key: YAML reads two keys of this map as the same one; put them in quotes', key);
      }
      setKey(map, key, this.child(key, value));
    }
    return map;
  }

  private key(raw: string): string {
    if (raw === COLLECTION_KEY) {
      throw this.error('a key is a map or a list; put quotes around {{ ... }}, or run the template first');
    }
    if (raw.startsWith(DIGITS_KEY)) return raw.slice(DIGITS_KEY.length);
    if (!raw.startsWith(UNQUOTED_KEY)) return raw;
    const source = raw.slice(UNQUOTED_KEY.length);
    if (!this.asKubectl) return source;
    const value = kubectlScalar(source) ?? null;
    const key = kubectlKey(source, value);
    if (key === undefined)
      throw this.error('kubectl cannot keep a key that is null or such a number; put it in quotes', source);
    if (key !== source) this.retyped.push({ path: [...this.path, key], isKey: true, source, value });
    return key;
  }

  /** Returns the keys that the merge added. */
  private merge(map: JsonObject, node: unknown): Set<string> {
    const added = new Set<string>();
    const reported = this.retyped.length;
    for (const item of node instanceof Sequence ? node.items : [node]) {
      const source = this.build(item);
      if (!isObject(source)) throw this.error('<< merges a map, or a list of maps');
      for (const [key, value] of Object.entries(source)) {
        if (!Object.hasOwn(map, key)) {
          setKey(map, key, value);
          added.add(key);
        } else if (this.asKubectl && !added.has(key) && canonicalJson(map[key]) !== canonicalJson(value)) {
          throw this.error(
            'kubectl lets a later << override this key, unlike other YAML readers; move << above it',
            key,
          );
        }
      }
    }
    // An anchor's scalars are reported where they are typed.
    this.retyped.length = reported;
    return added;
  }

  private finite(value: Scalar): Scalar {
    if (typeof value === 'number' && !Number.isFinite(value)) throw notFinite(this.path);
    return value;
  }

  private spend(size: number): void {
    if ((this.room -= size) >= 0) return;
    const message = `YAML aliases add more than ${MAX_ALIAS_GROWTH >> 20} MiB to the file; repeat less`;
    throw new FormatError(message, { overLimit: true });
  }

  private error(message: string, ...steps: Path): FormatError {
    return new FormatError(message, { path: [...this.path, ...steps] });
  }
}
