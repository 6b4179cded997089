// Loads the slow YAML parser, so import this file only once there is something to locate.
import type { Place } from '../api/problem.ts';
import { YamlPositions, type Located } from '../formats/yaml-positions.ts';
import type { FileProblem, ManifestFile, ManifestSet, Spot } from './manifests.ts';

export interface Location extends Located {
  file: string;
}

export class Locator {
  private readonly set: ManifestSet;
  private readonly positions = new Map<ManifestFile, YamlPositions>();

  constructor(set: ManifestSet) {
    this.set = set;
  }

  place(place: Place | undefined): Location | undefined {
    return this.spot(place && this.set.spotOf(place));
  }

  /** The problem with its file, line and column, where it has any. */
  problem({ spot, ...problem }: FileProblem): FileProblem {
    const location = spot ? this.spot(spot) : this.place(problem.place);
    return location ? { ...problem, file: location.file, line: location.line, column: location.column } : problem;
  }

  private spot(spot: Spot | undefined): Location | undefined {
    if (!spot) return undefined;
    let positions = this.positions.get(spot.file);
    if (!positions) this.positions.set(spot.file, (positions = new YamlPositions(spot.file.text)));
    const located = positions.locate(spot.document, spot.path);
    return located && { ...located, file: spot.file.name };
  }
}
