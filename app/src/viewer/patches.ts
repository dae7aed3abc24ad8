import type { Patch } from '../../../src/index.ts';
import { checkGrid } from '../../../src/problem/check-grid.ts';
import { fieldOf } from '../solve/field.ts';
import type { Result } from '../solve/result.ts';

export function patchChoices({ patches }: Result): [Patch | undefined, string][] {
  const named = patches.map((patch, index): [Patch, string] => [patch, `Patch ${index + 1}, level ${patch.level}`]);
  return [[undefined, 'Base'], ...named];
}

/** The solution on one patch, at that patch's resolution. */
export function onPatch(result: Result, { grid: box, level, values }: Patch): Result {
  const liesWithin = ({ grid: { min, max } }: Patch) =>
    min.every((low, axis) => box.min[axis] <= low && max[axis] <= box.max[axis]);
  // An array fits only the base grid.
  const levelSet = ArrayBuffer.isView(result.levelSet) ? undefined : result.levelSet;
  const patches = result.patches.filter((other) => other.level > level && liesWithin(other));
  return { ...result, box, grid: checkGrid(box), levelSet, patches, fields: [fieldOf('u', values)] };
}
