// Compares the values of two renders of a layer, and shows no secret.
import { diffValues } from '../engine/diff.ts';
import { explain, showValue, type Hydration, type Value } from '../engine/index.ts';
import { locate } from '../engine/values/show.ts';
import { holdsSecret } from '../engine/values/value.ts';
import type { Json } from '../formats/data.ts';
import { canonicalJson } from '../formats/json.ts';
import { formatPath } from '../formats/path.ts';
import { kindOfChange } from './diff-objects.ts';
import type { Difference } from './diff-output.ts';

export function compareValues(subject: string, before: Hydration, after: Hydration, reveal: boolean): Difference[] {
  const roots = [before, after].map(({ detail }) => detail?.values);
  const [old, next] = roots.map((root) => root && showValue(root, true));
  const differences = diffValues(old, next).map(({ path, ...sides }): Difference => {
    const found = [sides.before, sides.after].flatMap((side, index) =>
      side === undefined ? [] : locate(roots[index] as Value, path),
    );
    const change = kindOfChange(sides.before, sides.after);
    if (reveal || !found.some(({ value }) => holdsSecret(value)))
      return { subject, path: formatPath(path), change, ...sides };
    const shown = path.map(
      (step, index) => found.map(({ shownPath }) => shownPath[index]!).find((each) => each !== step) ?? step,
    );
    return { subject, path: formatPath(shown), change, masked: true };
  });
  const all = [...compareRecipes(subject, before, after), ...differences];
  return [...new Map(all.map((each) => [each.path, each])).values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** A value that needs a missing Secret cannot be compared, but the way in which it is made can. */
export function compareRecipes(subject: string, before: Hydration, after: Hydration): Difference[] {
  const recipes = (hydration: Hydration): Map<string, { unknown: boolean; recipe: string }> =>
    new Map(
      explain(hydration).map(({ path, unknown, setBy, inputs }) => {
        const recipe: Json = [setBy.written, inputs.map(({ reads }) => reads.map(({ value }) => value))];
        return [formatPath(path), { unknown, recipe: canonicalJson(recipe) }];
      }),
    );
  const old = recipes(before);
  return [...recipes(after)].flatMap(([path, next]): Difference[] => {
    const earlier = old.get(path);
    const isChanged = earlier && (earlier.unknown || next.unknown) && earlier.recipe !== next.recipe;
    return isChanged ? [{ subject, path, change: 'changed', masked: true }] : [];
  });
}
