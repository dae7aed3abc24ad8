/** Checks `refine`, and sorts its boxes into levels. */
import { invalidInput } from '../errors.ts';
import { unsupported } from './check-values.ts';
import type { CellBox, CheckedRefinement, Grid, Triple } from './checked.ts';
import type { refinedBox, refinement } from './format/features.ts';
import type { Output } from './format/schema.ts';
import { axisNames, perAxis } from './grid.ts';

/** A corner this near to a grid line, in cells, lies on it. */
const ON_LINE = 1e-6;
/** Places on the finest level, and half places, must be exact in float32. */
const MAX_FINEST_CELLS = 2 ** 22;

/** Its corners are in cells of the base grid. */
interface GivenBox {
  readonly name: string;
  readonly low: Triple;
  readonly high: Triple;
  readonly ratio: number;
}

function checkCorner(name: string, corner: readonly number[], grid: Grid, absent: number): Triple {
  return perAxis((axis) => {
    if (axis >= grid.dimension) return absent;
    const place = (corner[axis] - grid.min[axis]) / grid.spacing[axis];
    if (place > -ON_LINE && place < grid.cells[axis] + ON_LINE) return Math.max(0, Math.min(grid.cells[axis], place));
    const found = `${axisNames[axis]} = ${corner[axis]} is outside the grid`;
    throw invalidInput(name, `${found}. Keep it between ${grid.min[axis]} and ${grid.max[axis]}.`);
  });
}

function checkBox(name: string, { min, max, ratio }: Output<typeof refinedBox>, grid: Grid): GivenBox {
  const [low, high] = [checkCorner(`${name}.min`, min, grid, 0), checkCorner(`${name}.max`, max, grid, 1)];
  const empty = low.findIndex((place, axis) => high[axis] - place <= 2 * ON_LINE);
  if (empty >= 0) throw invalidInput(`${name}.max`, `must be above min along ${axisNames[empty]}. Widen the box.`);
  return { name, low, high, ratio };
}

/** The share of a box that lies in another. */
function shareIn(box: GivenBox, other: GivenBox): number {
  return box.low.reduce((share, low, axis) => {
    const overlap = Math.min(box.high[axis], other.high[axis]) - Math.max(low, other.low[axis]);
    return overlap > ON_LINE ? (share * overlap) / (box.high[axis] - low) : 0;
  }, 1);
}

/** A box goes one level below the deepest earlier boxes that it meets, and must lie within them. */
function assignLevel(box: GivenBox, levels: GivenBox[][]): void {
  const depth = levels.findLastIndex((level) => level.some((other) => shareIn(box, other) > 0));
  const parents = levels[depth]?.filter((other) => shareIn(box, other) > 0) ?? [];
  if (depth >= 0 && parents.reduce((sum, parent) => sum + shareIn(box, parent), 0) < 1 - 1e-5) {
    const cure = 'Move it inside to refine that box further, or clear of it. List outer boxes first.';
    throw invalidInput(box.name, `overlaps ${parents[0].name}, but is not nested in it. ${cure}`);
  }
  const level = (levels[depth + 1] ??= []);
  if (level.push(box) === 1 || level[0].ratio === box.ratio) return;
  const feature = `two ratios on one level: ${level[0].name} has ${level[0].ratio}`;
  throw unsupported(`${box.name}.ratio`, feature, 'Give both the same, or nest a box in another.');
}

/** In cells of the level above, which has `scale` to each of the base grid's. */
function snapToGridLines(box: GivenBox, scale: number, grid: Grid, warnings: string[]): CellBox {
  const scaled = (corner: Triple): Triple => perAxis((axis) => corner[axis] * (axis < grid.dimension ? scale : 1));
  const given = [scaled(box.low), scaled(box.high)];
  const low = perAxis((axis) => Math.max(0, Math.floor(given[0][axis] + ON_LINE)));
  const high = perAxis((axis) => Math.ceil(given[1][axis] - ON_LINE));
  if ([low, high].some((corner, end) => corner.some((line, axis) => Math.abs(line - given[end][axis]) > ON_LINE))) {
    const [min, max] = [low, high].map((corner) =>
      corner
        .slice(0, grid.dimension)
        .map((line, axis) => Number((grid.min[axis] + (line * grid.spacing[axis]) / scale).toPrecision(10)))
        .join(', '),
    );
    warnings.push(`${box.name}: is off the lines of the grid that it refines, and was grown to [${min}] – [${max}].`);
  }
  return { low, high };
}

/** Undefined for an empty list. It adds to `warnings`. */
export function checkRefine(
  entries: readonly Output<typeof refinement>[],
  grid: Grid,
  hasSurface: boolean,
  warnings: string[],
): CheckedRefinement | undefined {
  if (entries.length === 0) return undefined;
  const given: GivenBox[][] = [];
  let surfaceLevels = 0;
  for (const [index, entry] of entries.entries()) {
    const name = `refine[${index}]`;
    if (!('interface' in entry)) assignLevel(checkBox(name, entry, grid), given);
    else if (surfaceLevels > 0) throw invalidInput(name, 'is the second entry for the surface. Keep one.');
    else if (hasSurface) surfaceLevels = entry.levels;
    else
      throw invalidInput(`${name}.interface`, 'the problem has no interface and no body. Add one, or refine by boxes.');
  }

  const levels = [];
  for (let depth = 0, scale = 1; depth < Math.max(given.length, surfaceLevels); depth++) {
    const [boxes = []] = given.slice(depth);
    const ratio = boxes[0]?.ratio ?? 2;
    levels.push({ ratio, boxes: boxes.map((box) => snapToGridLines(box, scale, grid, warnings)) });
    scale *= ratio;
    if (scale * Math.max(...grid.cells) <= MAX_FINEST_CELLS) continue;
    throw invalidInput(
      'refine',
      `level ${depth + 1} would be over ${MAX_FINEST_CELLS} cells across. Use fewer levels.`,
    );
  }
  return { levels, surfaceLevels };
}
