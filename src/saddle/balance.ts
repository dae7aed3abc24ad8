/** A Stokes flow exists only if each closed region takes in no volume, and each free direction takes no net force. */
import { invalidInput } from '../errors.ts';
import { LEAST_RANGE } from '../krylov/verdict.ts';
import { axisNames } from '../problem/grid.ts';
import { isHeld } from '../problem/saddle/checked.ts';
import { largestOf } from '../problem/sample.ts';
import type { Fluid } from './fluid.ts';
import type { Job } from './job.ts';
import type { RightSide } from './right-side.ts';
import { forEachOnSide } from './sampling.ts';
import { forEachIndex, lengthUnit, type Shape } from './shape.ts';

/** No grid is coarse enough to excuse a larger share of the gross total. */
const LARGEST_SAMPLING_ERROR = 0.05;

/** Neumaier's (1974), so that large terms which cancel leave no rounding behind. */
function compensatedSum(items: Int32Array | Float64Array, termOf = (item: number): number => item): number {
  let [sum, lost] = [0, 0];
  for (let index = 0; index < items.length; index++) {
    const term = termOf(items[index]);
    const next = sum + term;
    lost += Math.abs(sum) >= Math.abs(term) ? sum - next + term : term - next + sum;
    sum = next;
  }
  return sum + lost;
}

/** The axes along which a uniform velocity meets no resistance. */
export function freeAxes({ axes, problem }: Shape, fluid: Fluid): number[] {
  return fluid.hasSolids ? [] : axes.filter((axis) => !isHeld(problem.walls, axis));
}

/** Data that balance exactly are left by the midpoint rule with a share of about 1/n², which is forgiven. */
function samplingError({ cells, axes }: Shape): number {
  return Math.min(LARGEST_SAMPLING_ERROR, 4 / Math.min(...axes.map((axis) => cells[axis])) ** 2);
}

/** Takes out of a right-hand side what no flow can give: a net volume in a closed region, a net force along a free axis. */
function makeSolvable(shape: Shape, fluid: Fluid, values: Float64Array): void {
  const volumes = values.subarray(shape.dimension * shape.stride);
  // On the staggered grid, a wall's normal velocity has a row of its own.
  const gains = volumes.slice();
  for (const wall of shape.problem.collocated ? [] : shape.problem.walls) {
    const { axis, end } = wall;
    forEachOnSide(shape, shape.dimension, wall, (at) => {
      gains[shape.slot(0, at)] += (1 - 2 * end) * shape.inverse[axis] * values[shape.slot(axis, at, axis, end)];
    });
  }
  for (const region of fluid.closedRegions) {
    const mean = compensatedSum(region, (site) => gains[site]) / region.length;
    for (const site of region) volumes[site] -= mean;
  }
  for (const axis of freeAxes(shape, fluid)) {
    const rows = values.subarray(axis * shape.stride, (axis + 1) * shape.stride);
    const mean = compensatedSum(rows) / shape.cellCount;
    forEachIndex(shape.counts(axis), (at) => (rows[shape.slot(0, at)] -= mean * fluid.volumeOf(axis, at)));
  }
}

/** The rounding of a defect does not balance, and would be all that is left of it after a pass or two. */
export async function balanceDefect({ shape, fluid, equations }: Job): Promise<void> {
  if (fluid.closedRegions.length + freeAxes(shape, fluid).length === 0) return;
  const values = await equations.read(equations.operands.f);
  makeSolvable(shape, fluid, values);
  await equations.write(equations.operands.f, values);
}

/** Refuses data that do not balance, and takes the error of sampling out of those that do. It returns warnings. */
export function balance(shape: Shape, fluid: Fluid, rightSide: RightSide, tolerance: number): string[] {
  const { values, inflow, wallSpeeds } = rightSide;
  const { grid, walls } = shape.problem;
  const warnings = new Set<string>();
  // A velocity that all walls share excuses no imbalance, beyond its rounding.
  const forgiven = Math.max(tolerance * Math.min(wallSpeeds.range / wallSpeeds.largest || 0, 1), LEAST_RANGE);
  const isExact = !fluid.hasSolids && walls.every(({ vector }) => vector.every(({ kind }) => kind === 'constant'));
  for (const region of fluid.closedRegions) {
    const net = compensatedSum(region, (site) => inflow[site]);
    const gross = region.reduce((sum, site) => sum + Math.abs(inflow[site]), 0);
    // A wall velocity such as sin(πx) at x = 1 is rounding, and all of one sign.
    const matters = Math.abs(net) > forgiven * Math.max(gross, 2 * wallSpeeds.largest);
    const volume = (net * grid.spacing[0] * grid.spacing[1] * grid.spacing[2]) / lengthUnit(shape.problem);
    const found = `a net ${net > 0 ? 'inflow' : 'outflow'} of ${Math.abs(volume).toPrecision(3)}`;
    if (matters && (isExact || Math.abs(net) > samplingError(shape) * gross)) {
      const place = fluid.hasSolids ? 'a region with no open side' : 'a closed box';
      const cure = 'Balance them, or open a side with { "pressure": 0 }.';
      throw invalidInput(
        'boundary',
        `the wall velocities give ${found} in ${place}, and the fluid is incompressible. ${cure}`,
      );
    }
    if (matters) warnings.add(`Sampled on this grid, the wall velocities give ${found}. It was spread over the cells.`);
  }

  for (const axis of freeAxes(shape, fluid)) {
    const rows = values.subarray(axis * shape.stride, (axis + 1) * shape.stride);
    const net = compensatedSum(rows);
    const gross = rows.reduce((sum, value) => sum + Math.abs(value), 0);
    // A large force that moves nothing excuses only its own rounding.
    const matters = Math.abs(net) > LEAST_RANGE * Math.max(gross, largestOf(values) * shape.cellCount);
    if (matters && Math.abs(net) > samplingError(shape) * gross) {
      const cause = `drives the fluid along ${axisNames[axis]}, where no wall and no solid holds it back`;
      throw invalidInput('force', `${cause}, so there is no steady flow. Add one, or make the net force 0.`);
    }
    if (matters)
      warnings.add(`Sampled on this grid, the force along ${axisNames[axis]} has a small mean. It was removed.`);
  }
  makeSolvable(shape, fluid, values);
  return [...warnings];
}
