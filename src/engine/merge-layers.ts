import type { Problem } from '../api/problem.ts';
import type { EnvironmentProfile } from '../api/types.ts';
import type { CompiledLayer } from './compile-resource.ts';
import { Budget, LimitError, LIMITS } from './limits.ts';
import { problemAt, Report } from './origin.ts';
import { merge } from './values/merge.ts';
import { emptyMap, type MapNode, type Patch } from './values/node.ts';

export interface Merged {
  root: MapNode;
  /** Whether each top-level key is private, as fixed by the layer that first set it. */
  privacy: ReadonlyMap<string, boolean>;
  problems: Problem[];
  /** Merging stopped at a limit, so `root` is of no use. */
  unfinished?: boolean;
  /** The steps that its sections have taken so far. */
  steps?: number;
}

export function notePrivacy(privacy: Merged['privacy'], root: MapNode, prefix: string): Merged['privacy'] {
  let extended: Map<string, boolean> | undefined;
  for (const key of root.entries.keys()) {
    if (!privacy.has(key)) (extended ??= new Map(privacy)).set(key, prefix !== '' && key.startsWith(prefix));
  }
  return extended ?? privacy;
}

/** A layer's checks are off if it says so itself, or if the layer being rendered does. */
export const isStrict = (layer: CompiledLayer, lineage: CompiledLayer[]): boolean =>
  layer.strict && lineage.at(-1)!.strict;

function mergeEach(
  start: Merged,
  steps: [CompiledLayer, Patch][],
  lineage: CompiledLayer[],
  declares: boolean,
): Merged {
  if (start.unfinished) return start;
  const [report, budget] = [new Report(), new Budget()];
  budget.spend(start.steps ?? 0);
  let { root, privacy } = start;
  for (const [layer, patch] of steps) {
    try {
      root = merge(root, patch, { declares, strict: isStrict(layer, lineage), report, budget });
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      const limit = problemAt('LimitExceeded', patch.origin, error.message);
      return { ...start, problems: [...start.problems, limit], unfinished: true };
    }
    privacy = notePrivacy(privacy, root, layer.privatePrefix);
  }
  const problems = [...start.problems, ...report.problems].slice(0, LIMITS.problemsPerTarget);
  return { root, privacy, problems, steps: declares ? 0 : budget.spent };
}

export function mergeDefaults(lineage: CompiledLayer[]): Merged {
  const own = lineage.at(-1)!;
  const problems = [...lineage.flatMap((layer) => layer.problems), ...own.own.problems];
  const start = { root: emptyMap(own.values.origin, false), privacy: new Map<string, boolean>(), problems };
  const merged = mergeEach(
    start,
    lineage.map((layer) => [layer, layer.values]),
    lineage,
    true,
  );
  return merged.root.declared.size > 0 ? merged : { ...merged, root: { ...merged.root, open: true } };
}

/** For each profile in turn, every layer's section for it. Environments with a common parent share that work. */
export class SectionMerger {
  private readonly next = new Map<string, SectionMerger>();

  constructor(
    private readonly merged: Merged,
    private readonly lineage: CompiledLayer[],
  ) {}

  along(chain: EnvironmentProfile[]): Merged {
    return chain.reduce<SectionMerger>((merger, { metadata }) => merger.after(metadata.name), this).merged;
  }

  private after(profile: string): SectionMerger {
    const { merged, lineage, next } = this;
    if (next.has(profile)) return next.get(profile)!;
    const layers = lineage.filter(({ sections }) => sections.has(profile));
    if (layers.length === 0) return this;
    const start = {
      ...merged,
      problems: [...merged.problems, ...layers.flatMap(({ sections }) => sections.get(profile)!.problems)],
    };
    const steps = layers.map((layer): [CompiledLayer, Patch] => [layer, layer.sections.get(profile)!.patch]);
    return next.set(profile, new SectionMerger(mergeEach(start, steps, lineage, false), lineage)).get(profile)!;
  }
}
