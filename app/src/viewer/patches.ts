import { checkGrid } from '../../../src/problem/check-grid.ts';
import { fieldOf } from '../solve/field.ts';
import type { Patch, Result } from '../solve/result.ts';

export function patchChoices({ patches }: Result): [Patch | undefined, string][] {
  const named = patches.map((patch, index): [Patch, string] => [patch, `Patch ${index + 1}, level ${patch.level}`]);
  return [[undefined, 'Base'], ...named];
}

/** The solution on one patch, at that patch's resolution. */
export function onPatch(result: Result, { cells, min, max, level, values }: Patch): Result {
  const box = { cells, min, max };
  const liesWithin = (other: Patch) => min.every((low, axis) => low <= other.min[axis] && other.max[axis] <= max[axis]);
  // An array fits only the base grid.
  const levelSet = ArrayBuffer.isView(result.levelSet) ? undefined : result.levelSet;
  const patches = result.patches.filter((other) => other.level > level && liesWithin(other));
  return { ...result, box, grid: checkGrid(box), levelSet, patches, fields: [fieldOf('u', values)] };
}
