import type { Grid, Triple } from '../../problem/checked.ts';
import { axisNames, perAxis } from '../../problem/grid.ts';
import { formatNumber, type Range } from './scale.ts';

export interface SectionAxis extends Range {
  readonly index: number;
  readonly name: string;
  readonly cells: number;
}

/** The line or plane of a field that a figure shows. */
export interface Section {
  /** One or two, the first being the fastest in `values`. */
  readonly axes: readonly SectionAxis[];
  readonly values: Float64Array;
  /** Where it lies along the other axes, such as `z = 0.5078`. Empty if the grid has no others. */
  readonly position: string;
  /** A point on it. */
  readonly origin: Triple;
}

/** Shows the first two axes that have more than one cell. If all three do, it takes the layer k = ⌊nz/2⌋. */
export function middleSection({ dimension, cells, min, max, spacing }: Grid, values: Float64Array): Section {
  const all = [0, 1, 2].slice(0, dimension);
  const extended = all.filter((axis) => cells[axis] > 1);
  const shown = extended.length > 0 ? extended.slice(0, 2) : [0];
  const size = shown.reduce((count, axis) => count * cells[axis], 1);
  const layer = Math.floor(values.length / size / 2);
  const origin = perAxis((axis) => min[axis] + (cells[axis] === 1 ? 0.5 : layer + 0.5) * spacing[axis]);
  const coordinate = (axis: number): string => {
    const value = origin[axis];
    // The middle of a symmetric box is 0 but for rounding.
    if (Math.abs(value) < 1e-9 * spacing[axis]) return '0';
    const digitsToTellLayers = Math.ceil(Math.log10(Math.abs(value) / spacing[axis])) + 1;
    return formatNumber(value, Math.min(17, Math.max(4, digitsToTellLayers)));
  };
  return {
    axes: shown.map((axis) => ({
      index: axis,
      name: axisNames[axis],
      cells: cells[axis],
      low: min[axis],
      high: max[axis],
    })),
    values: values.subarray(layer * size, (layer + 1) * size),
    origin,
    position: all
      .filter((axis) => !shown.includes(axis))
      .map((axis) => `${axisNames[axis]} = ${coordinate(axis)}`)
      .join(', '),
  };
}
