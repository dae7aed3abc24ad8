/** Samples the solution and the coefficients around single cells, each on the finest patch that holds it. */
import { fittedConductance } from '../operator/convection/scheme.ts';
import type { Patch } from '../solve/types.ts';
import { materialAt, velocitiesAt, type Flow } from './flow.ts';
import type { Point } from './profile.ts';

/** The coefficients in a cell, and u around it. Each list has an entry for each dimension. */
export interface CellSample {
  readonly centre: Point;
  readonly spacing: Point;
  readonly beta: number;
  readonly sigma: number;
  readonly velocity: Point;
  /** What exponential fitting adds to β along each axis. */
  readonly added: Point;
  /** u at an offset of some cells along one or two axes. It is NaN in a solid or a body, and beyond the patch. */
  readonly valueAt: (axis?: number, steps?: number, other?: number, otherSteps?: number) => number;
}

/**
 * The fitted scheme equals central differences with β raised by β·((P/2)·coth(P/2) − 1), where P is the cell Péclet
 * number.
 */
export function addedDiffusion(beta: number, velocity: number, spacing: number): number {
  const flow = Math.abs(velocity) * spacing;
  return fittedConductance(beta, flow) + flow / 2 - beta;
}

export function positionsOf(points: readonly Point[]): Float64Array {
  const positions = new Float64Array(3 * points.length);
  points.forEach((point, at) => positions.set(point, 3 * at));
  return positions;
}

function cellAt(
  patches: readonly Patch[],
  periodic: Flow['periodic'],
  point: Point,
): Pick<CellSample, 'centre' | 'spacing' | 'valueAt'> {
  const { grid, values, level } =
    patches.findLast(({ grid: { min, max } }) => point.every((part, axis) => part >= min[axis] && part < max[axis])) ??
    patches[0];
  const { cells, min, max } = grid;
  const spacing = cells.map((count, axis) => (max[axis] - min[axis]) / count);
  const indices = cells.map((count, axis) =>
    Math.min(count - 1, Math.floor((point[axis] - min[axis]) / spacing[axis])),
  );
  return {
    centre: indices.map((index, axis) => min[axis] + (index + 0.5) * spacing[axis]),
    spacing,
    valueAt(axis, steps = 0, other, otherSteps = 0) {
      let entry = 0;
      for (let along = cells.length - 1; along >= 0; along--) {
        let index = indices[along] + (along === axis ? steps : along === other ? otherSteps : 0);
        if (level === 0 && periodic[along]) index = (index + cells[along]) % cells[along];
        if (index < 0 || index >= cells[along]) return NaN;
        entry = entry * cells[along] + index;
      }
      return values[entry];
    },
  };
}

/** For each cell, whether the interface runs between it and any of those around it. */
function besideInterface({ grid, surface }: Flow, cells: readonly Pick<CellSample, 'centre' | 'spacing'>[]): boolean[] {
  const count = 3 ** grid.dimension;
  const around = cells.flatMap(({ centre, spacing }) =>
    Array.from({ length: count }, (_, point) =>
      centre.map((part, axis) => part + ((Math.floor(point / 3 ** axis) % 3) - 1) * spacing[axis]),
    ),
  );
  const sides = surface!.sidesAt(positionsOf(around));
  return cells.map((_, at) => new Set(sides.subarray(count * at, count * (at + 1))).size > 1);
}

/** A cell beside an interface has no u around it, since a jump or a kink there is not a curvature. */
export function sampleCells(flow: Flow, patches: readonly Patch[], points: readonly Point[]): CellSample[] {
  const cells = points.map((point) => cellAt(patches, flow.periodic, point));
  const positions = positionsOf(cells.map(({ centre }) => centre));
  const [betas, sigmas] = [materialAt(flow, 'beta', positions), materialAt(flow, 'sigma', positions)];
  const alone = flow.interface && besideInterface(flow, cells);
  const components = flow.velocity.map((_, axis) => velocitiesAt(flow, axis, positions));
  return cells.map(({ centre, spacing, valueAt: around }, at) => {
    const valueAt = alone?.[at] ? (axis?: number) => (axis === undefined ? around() : NaN) : around;
    const velocity = components.map((component) => component[at]);
    const added = velocity.map((part, axis) => addedDiffusion(betas[at], part, spacing[axis]));
    return { centre, spacing, valueAt, beta: betas[at], sigma: sigmas[at], velocity, added };
  });
}

/** The second difference of u along two axes. It is 0 where a value is missing. */
export function curvatureOf({ valueAt, spacing }: CellSample, one: number, other: number): number {
  const difference =
    one === other
      ? valueAt(one, 1) - 2 * valueAt() + valueAt(one, -1)
      : (valueAt(one, 1, other, 1) -
          valueAt(one, 1, other, -1) -
          valueAt(one, -1, other, 1) +
          valueAt(one, -1, other, -1)) /
        4;
  return difference / (spacing[one] * spacing[other]) || 0;
}
