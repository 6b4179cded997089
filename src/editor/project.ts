import type { Place, Problem } from '../api/problem.ts';
import type { Manifest } from '../api/types.ts';
import { layerKey, Workspace, type Environment, type Hydration, type Job, type Target } from '../engine/index.ts';
import { ManifestSet, type FileProblem, type Spot } from '../engine/manifests.ts';
import type { FindFiles } from './folder.ts';
import { Refusal } from './refusal.ts';
import { LayerSheet, ProfileSheet, type Sheet } from './sheets.ts';
import type { SourceFile } from './source-file.ts';
import { commentAt } from './text/comments.ts';

/** How the other commands read a folder, so that the editor sees what they see. */
export interface Reading {
  findFiles: FindFiles;
  tidy: (text: string) => string;
  allProblems: (files: ManifestSet, workspace: Workspace, found: Problem[]) => FileProblem[];
}

/** Keeps what validation has hydrated, which is most of what the page shows. */
class RecordingWorkspace extends Workspace {
  readonly recorded = new Map<Target, Hydration>();

  override hydrate(job: Job): Hydration {
    const hydration = super.hydrate(job);
    this.recorded.set(job.target, hydration);
    return hydration;
  }
}

export const causeOf = ({ code, message }: Problem): string => `${code} ${message}`;

/** The files at one moment, saved or only proposed, and what the engine makes of them. */
export class Project {
  readonly files: ReadonlyMap<string, SourceFile>;
  readonly manifests: ManifestSet;
  readonly workspace: RecordingWorkspace;
  readonly problems: FileProblem[];
  readonly causes: Set<string>;
  /** Each parent is followed by its descendants. Otherwise they are as in the files. */
  readonly environments: Environment[];
  readonly sheets: Sheet[];

  constructor(files: ReadonlyMap<string, SourceFile>, { tidy, allProblems }: Reading) {
    this.files = files;
    const legible = [...files.values()].filter(({ decoded }) => decoded);
    this.manifests = new ManifestSet(legible.map(({ name, text }) => ({ name, text: tidy(text) })));
    for (const { problem } of files.values()) if (problem) this.manifests.addUnreadable(problem);
    this.workspace = new RecordingWorkspace(this.manifests.manifests);
    this.problems = allProblems(this.manifests, this.workspace, this.workspace.validate());
    this.causes = new Set(this.problems.map(causeOf));

    const order = new Map(this.manifests.manifests.map((manifest, index) => [manifest, String(index).padStart(9)]));
    const { environments } = this.workspace;
    const descent = ({ ancestry }: Environment): string =>
      ancestry.reduceRight((key, name) => key + order.get(environments.get(name)?.profile as Manifest), '');
    this.environments = environments.all.toSorted((a, b) => (descent(a) < descent(b) ? -1 : 1));
    const layers = this.workspace.layers.map((layer) => new LayerSheet(this, layerKey(layer), layer));
    this.sheets = [...layers, new ProfileSheet(this)];
  }

  sheet(name: string): Sheet {
    const sheet = this.sheets.find((each) => each.name === name);
    if (!sheet) throw new Refusal(`The layer ${name} is not in these files, or cannot be read.`, 404);
    return sheet;
  }

  spotOf(place: Place | undefined): Spot | undefined {
    return place && this.manifests.spotOf(place);
  }

  /** As `file:line`. */
  locate(spot: Spot | undefined): string | undefined {
    if (!spot) return undefined;
    const line = this.files.get(spot.file.name)!.positions.locate(spot.document, spot.path)?.line;
    return line === undefined ? spot.file.name : `${spot.file.name}:${line}`;
  }

  comment(place: Place | undefined): string | undefined {
    const spot = this.spotOf(place);
    const file = spot && this.files.get(spot.file.name);
    if (!spot || !file?.mayHaveComments) return undefined;
    const located = file.positions.locate(spot.document, spot.path);
    return located && commentAt(file.text, located);
  }
}
