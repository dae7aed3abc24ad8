/** Where an interface or a body lies in a figure. */
import type { LevelSet } from '../../geometry/level-set.ts';
import { perAxis } from '../../problem/grid.ts';
import { sampleNearSurface } from '../../problem/level-set/sample.ts';
import type { Point } from './raster.ts';
import type { Section } from './section.ts';

/** A level set at the centres of equal rectangles that cover a section, in rows from the bottom. */
export interface LevelSetSamples {
  readonly columns: number;
  readonly rows: number;
  /** Away from the surface they may be ±∞. */
  readonly values: Float64Array;
}

export function sampleLevelSet(shape: LevelSet, { axes, origin }: Section, columns: number, rows = 1): LevelSetSamples {
  const shown = perAxis((axis) => axes.findIndex(({ index }) => index === axis));
  const counts = perAxis((axis) => [columns, rows][shown[axis]] ?? 1);
  const ranges = perAxis((axis) => axes[shown[axis]] ?? { low: origin[axis], high: origin[axis] });
  const spacing = perAxis((axis) => (ranges[axis].high - ranges[axis].low) / counts[axis]);
  const first = perAxis((axis) => ranges[axis].low + spacing[axis] / 2);
  // With a rim of one step, both ends of a step across the surface get true values.
  return { columns, rows, values: sampleNearSurface(shape, { counts, first, spacing }, 1) };
}

/** The share of the way from one value to the next at which the sign changes, if it does. */
export function zeroBetween(from: number, to: number): number | undefined {
  return from < 0 === to < 0 ? undefined : from / (from - to);
}

const SQUARE: readonly Point[] = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** The zero contour as segments, by marching squares. A unit is one rectangle, from the bottom left corner. */
export function contour({ columns, rows, values }: LevelSetSamples): Point[][] {
  const segments: Point[][] = [];
  for (let row = 0; row + 1 < rows; row++) {
    for (let column = 0; column + 1 < columns; column++) {
      const at = column + columns * row;
      const inside = values[at] < 0;
      if (
        values[at + 1] < 0 === inside &&
        values[at + columns] < 0 === inside &&
        values[at + columns + 1] < 0 === inside
      )
        continue;
      const crossings = SQUARE.flatMap(([x, y], corner): Point[] => {
        const [nextX, nextY] = SQUARE[(corner + 1) % 4];
        const share = zeroBetween(values[at + x + columns * y], values[at + nextX + columns * nextY]);
        return share === undefined
          ? []
          : [[column + 0.5 + x + share * (nextX - x), row + 0.5 + y + share * (nextY - y)]];
      });
      while (crossings.length > 0) segments.push(crossings.splice(0, 2));
    }
  }
  return segments;
}

/**
 * The cell whose value colours a point, given in cell widths. A cell holds the value of the side that its centre is
 * on, so its part beyond the surface takes that of the nearest neighbour there.
 */
export function cellOnSide({ columns, rows, values }: LevelSetSamples, [x, y]: Point, inside: boolean): number {
  const [column, row] = [Math.floor(x), Math.floor(y)];
  let chosen = column + columns * row;
  if (values[chosen] < 0 === inside) return chosen;
  let nearest = Infinity;
  for (let j = Math.max(0, row - 2); j < Math.min(rows, row + 3); j++) {
    for (let i = Math.max(0, column - 2); i < Math.min(columns, column + 3); i++) {
      const distance = Math.hypot(i + 0.5 - x, j + 0.5 - y);
      if (values[i + columns * j] < 0 === inside && distance < nearest) [chosen, nearest] = [i + columns * j, distance];
    }
  }
  return chosen;
}
