import type { Problem } from '../api/problem.ts';
import type { ConfigLayer } from '../api/types.ts';
import { Hydrator, type Recipe } from '../engine/hydrator.ts';

/** One state of a layer and its bases: the live specs, or a stored revision's. */
export class Version {
  readonly layer: ConfigLayer;
  readonly needsEnvironment: boolean;
  /** What is wrong whatever the target. */
  readonly problems: Problem[];
  /** A base is missing, so rendering it would report only the consequences. */
  readonly incomplete: boolean;
  /** Weak, so that idle layers hold only their specs. */
  private compiled: WeakRef<Hydrator> | undefined;

  constructor(
    readonly recipe: Recipe,
    lineageProblems: Problem[],
  ) {
    const { hydrator } = this;
    this.layer = hydrator.layer;
    this.needsEnvironment = hydrator.needsEnvironment;
    this.incomplete = lineageProblems.length > 0;
    this.problems = this.incomplete ? lineageProblems : hydrator.mergedFor(undefined).problems;
  }

  get hydrator(): Hydrator {
    let hydrator = this.compiled?.deref();
    if (!hydrator) this.compiled = new WeakRef((hydrator = new Hydrator(this.recipe)));
    return hydrator;
  }
}
