// From the texts of files to checked manifests. locator.ts leads from a problem back to its line.
import { checkManifest, invalidField } from '../api/check-manifest.ts';
import { GROUP } from '../api/names.ts';
import { didYouMean } from '../api/near-name.ts';
import { describeResource, type Place, type Problem, type ResourceRef } from '../api/problem.ts';
import type { Manifest } from '../api/types.ts';
import { isObject, type Json, type JsonObject } from '../formats/data.ts';
import { FormatError } from '../formats/format-error.ts';
import { canonicalJson } from '../formats/json.ts';
import { startsWith, type Path } from '../formats/path.ts';
import { DocumentError, readManifestYaml, type Retyped } from '../formats/yaml-read.ts';
import { dataFaults, metadataFaults, nameFaults, type Fault } from './manifest-faults.ts';

export interface ManifestFile {
  name: string;
  text: string;
}

/** A value in a file. */
export interface Spot {
  file: ManifestFile;
  document: number;
  path: Path;
}

export interface FileProblem extends Problem {
  file?: string;
  line?: number;
  column?: number;
  /** Set where `place` could not tell two manifests apart, or there is no manifest. */
  spot?: Spot;
}

const OWN_KINDS = ['ConfigLayer', 'EnvironmentProfile'];
const INPUT_KINDS = ['Namespace', 'ConfigMap', 'Secret'];
const RELEVANT =
  /laminate\.dev\/|\bkind["']?\s*:\s*["']?(?:ConfigLayer|EnvironmentProfile|Namespace|ConfigMap|Secret)\b/;

/** False for a file that can be passed over unread, such as a chart's values. */
export function mayHoldManifests(text: string): boolean {
  return RELEVANT.test(text);
}

export function unreadableFile(file: string, error: FormatError): FileProblem {
  const { line, column, overLimit } = error.place;
  const message = error.sentence;
  return { code: overLimit ? 'LimitExceeded' : 'InvalidManifest', severity: 'Error', message, file, line, column };
}

export class ManifestSet {
  readonly files: readonly ManifestFile[];
  readonly problems: FileProblem[] = [];
  /** Kinds of which a manifest was left out for its problems, so that "not found" may be only a consequence. */
  readonly incomplete = new Set<string>();
  private readonly accepted = new Map<string, { manifest: JsonObject; spot: Spot }>();
  private readonly defaultNamespace: string;

  constructor(files: readonly ManifestFile[], defaultNamespace = 'default') {
    this.files = files;
    this.defaultNamespace = defaultNamespace;
    for (const file of files) this.addFile(file);
  }

  /** Those fit for the engine. Every namespaced one has its namespace. */
  get manifests(): Manifest[] {
    return [...this.accepted.values()].map(({ manifest }) => manifest as unknown as Manifest);
  }

  /** Whether there is any layer or profile, sound or not. */
  get holdsOwnKinds(): boolean {
    return (
      OWN_KINDS.some((kind) => this.incomplete.has(kind)) || this.manifests.some(({ kind }) => OWN_KINDS.includes(kind))
    );
  }

  spotOf({ resource, field }: Place): Spot | undefined {
    const spot = this.accepted.get(describeResource(resource))?.spot;
    return spot && within(spot, field);
  }

  addUnreadable(problem: FileProblem): void {
    this.problems.push(problem);
    for (const kind of [...OWN_KINDS, ...INPUT_KINDS]) this.incomplete.add(kind);
  }

  private addFile(file: ManifestFile): void {
    try {
      readManifestYaml(file.text).forEach(({ value, retyped }, document) =>
        this.add(value, { file, document, path: [] }, retyped),
      );
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      const spot =
        error instanceof DocumentError ? { file, document: error.document, path: error.place.path ?? [] } : undefined;
      this.addUnreadable({ ...unreadableFile(file.name, error), spot });
    }
  }

  private add(value: Json, spot: Spot, retyped: Retyped[]): void {
    if (Array.isArray(value)) value.forEach((item, index) => this.add(item, within(spot, [index]), retyped));
    if (!isObject(value)) return;
    const kind = typeof value.kind === 'string' ? value.kind : '';
    if (kind.endsWith('List') && Array.isArray(value.items)) {
      // The server's own lists give the kind only once.
      const common: JsonObject =
        kind === 'List' ? {} : { apiVersion: value.apiVersion ?? null, kind: kind.slice(0, -4) };
      return this.add(
        value.items.map((item) => isObject(item) && { ...common, ...item }),
        within(spot, ['items']),
        retyped,
      );
    }
    const inGroup = typeof value.apiVersion === 'string' && value.apiVersion.split('/')[0] === GROUP;
    if (inGroup || (OWN_KINDS.includes(kind) && ('metadata' in value || 'spec' in value)))
      this.addOwn(value, kind, spot, retyped);
    // A Secret encrypted with SOPS counts as absent, so its values are unknown.
    else if (value.apiVersion === 'v1' && INPUT_KINDS.includes(kind) && !('sops' in value))
      this.addInput(value, kind, spot);
  }

  private addOwn(manifest: JsonObject, kind: string, spot: Spot, retyped: Retyped[]): void {
    const { resource, faults } = this.identify(manifest, kind);
    if (!OWN_KINDS.includes(kind)) {
      const fault = `is not a kind that Laminate has. ${didYouMean(kind, OWN_KINDS) || `Write ${OWN_KINDS.join(' or ')}.`}`;
      return this.addUnreadable({ ...invalidField(resource, ['kind'], fault), spot: within(spot, ['kind']) });
    }
    const spec = [...spot.path, 'spec'];
    for (const scalar of retyped.filter(({ path }) => startsWith(path, spec))) {
      this.problems.push({
        ...retypedWarning(resource, scalar, scalar.path.slice(spot.path.length)),
        spot: { ...spot, path: scalar.path },
      });
    }
    this.admit(manifest, resource, spot, [
      ...checkManifest(manifest),
      ...faults.map((fault) => invalidField(resource, ...fault)),
    ]);
  }

  private addInput(manifest: JsonObject, kind: string, spot: Spot): void {
    const { resource, faults } = this.identify(manifest, kind);
    // With generateName, nothing can refer to it.
    if (resource.name === '' && (manifest.metadata as JsonObject).generateName !== undefined) return;
    this.admit(
      manifest,
      resource,
      spot,
      [...faults, ...nameFaults(resource), ...dataFaults(manifest)].map((fault) => invalidField(resource, ...fault)),
    );
  }

  /** Also settles the namespace as the server would. */
  private identify(manifest: JsonObject, kind: string): { resource: ResourceRef; faults: Fault[] } {
    const metadata = (manifest.metadata = isObject(manifest.metadata) ? manifest.metadata : {});
    const faults = metadataFaults(metadata);
    const name = typeof metadata.name === 'string' ? metadata.name : '';
    if (kind === 'Namespace' || kind === 'EnvironmentProfile') {
      delete metadata.namespace;
      return { resource: { kind, name }, faults };
    }
    const namespace = (typeof metadata.namespace === 'string' && metadata.namespace) || this.defaultNamespace;
    metadata.namespace = namespace;
    return { resource: { kind, namespace, name }, faults };
  }

  private admit(manifest: JsonObject, resource: ResourceRef, spot: Spot, problems: Problem[]): void {
    for (const problem of problems) this.problems.push({ ...problem, spot: within(spot, problem.place?.field ?? []) });
    if (problems.length > 0) return void this.incomplete.add(resource.kind);
    const key = describeResource(resource);
    const earlier = this.accepted.get(key);
    if (earlier && canonicalJson(earlier.manifest) !== canonicalJson(manifest)) {
      const isOwn = OWN_KINDS.includes(resource.kind);
      const advice = isOwn
        ? 'Keep one, or pipe in the output of kustomize build if this is a patch.'
        : 'This one is used.';
      this.problems.push({
        code: 'InvalidManifest',
        severity: isOwn ? 'Error' : 'Warning',
        message: `${key} is also defined, differently, in ${earlier.spot.file.name}. ${advice}`,
        origin: key,
        spot: within(spot, ['metadata', 'name']),
      });
      if (isOwn) return;
    }
    this.accepted.set(key, { manifest, spot });
  }
}

function within(spot: Spot, field: Path): Spot {
  return { ...spot, path: [...spot.path, ...field] };
}

function retypedWarning(resource: ResourceRef, { isKey, source, value }: Retyped, field: Path): Problem {
  const meaning = `the ${typeof value === 'boolean' ? 'boolean' : 'number'} ${value}`;
  const fault = isKey
    ? `is typed as the key ${source}, which kubectl reads as ${meaning}. Write "${source}" to keep it.`
    : `is typed as ${source}, which kubectl reads as ${meaning}. Write "${source}" to keep the text, or ${value} if that is meant.`;
  return { ...invalidField(resource, field, fault), severity: 'Warning' };
}
