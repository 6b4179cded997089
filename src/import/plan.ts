import { isNamespaceName } from '../api/check-manifest.ts';
import type { Json } from '../formats/data.ts';
import type { Format } from '../formats/index.ts';
import { ImportError } from './report.ts';
import type { Node, Template, Tree } from './tree.ts';

export interface CommonOptions {
  /** Where the layers go. */
  namespace: string;
  /** Holds `{env}`. Default: just that. */
  namespacePattern?: string;
  /** False where the cluster has the profiles already: none is printed, and no layer relies on a new parent. */
  profiles?: boolean;
}

export interface ProfilePlan {
  name: string;
  parent?: string;
  /** Empty for a profile that only serves as a parent. */
  namespaces: string[];
  comments?: string[];
}

export interface OutputPlan {
  name?: string | Template;
  labels?: Record<string, string>;
  files?: { name: string | Template; from?: string; format?: string; keyCase?: 'preserve' }[];
  env?: { from?: string; keyCase: 'preserve' };
  environments?: string[];
}

export interface LayerPlan {
  name: string;
  comments?: string[];
  extends?: string[];
  privatePrefix: string;
  defaults: Tree;
  /** By profile. */
  sections: Map<string, Node>;
  outputs: OutputPlan[];
  /** What the outputs have to come to. A base has none. */
  expected: Expected[];
  /** What it was made from, for messages. */
  source?: string;
}

/** One ConfigMap. A key with a format is compared by value, and any other by its bytes. */
export interface Expected {
  environment: string;
  namespace: string;
  name: string;
  data: Map<string, { value: Json; format?: Format }>;
}

export interface Plan {
  profiles: ProfilePlan[];
  layers: LayerPlan[];
  /** The size of what was read. */
  before: { files: number; lines: number; bytes: number };
  /** Commands for the user to run next. */
  commands?: string[];
}

export const ENVIRONMENT_IN_PATTERN = /\$?\{env(?:ironment)?\}/;

export function namespaceFor(
  { namespacePattern = '{env}' }: CommonOptions,
  environment: string,
  app = '{app}',
): string {
  const namespace = namespacePattern
    .replace(new RegExp(ENVIRONMENT_IN_PATTERN, 'g'), environment)
    .replace(/\$?\{app\}/g, app);
  if (isNamespaceName(namespace)) return namespace;
  throw new ImportError(
    'InvalidManifest',
    `--namespace-pattern gives "${namespace}", but a namespace has up to 63 lower-case letters, digits and inner hyphens.`,
  );
}

export function sizeOf(texts: Iterable<string>): Plan['before'] {
  const size = { files: 0, lines: 0, bytes: 0 };
  for (const text of texts) {
    size.files++;
    size.lines += text === '' ? 0 : text.replace(/\n$/, '').split('\n').length;
    size.bytes += Buffer.byteLength(text);
  }
  return size;
}

/** A profile's name, then its parent's, and so on. */
export function lineage(name: string, parentOf: (name: string) => string | undefined): string[] {
  const names: string[] = [];
  for (let at: string | undefined = name; at !== undefined && !names.includes(at); at = parentOf(at)) names.push(at);
  return names;
}
