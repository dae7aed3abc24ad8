/** A Stokes flow exists only if each closed region takes in no volume, and each free direction takes no net force. */
import { invalidInput } from '../errors.ts';
import { LEAST_RANGE } from '../krylov/verdict.ts';
import { axisNames } from '../problem/grid.ts';
import { largestOf } from '../problem/sample.ts';
import type { Fluid } from './fluid.ts';
import { compensatedSum, freeAxes, removeMeans } from './null-space.ts';
import type { RightSide } from './right-side.ts';
import type { SaddleSystem } from './setup.ts';
import { lengthUnit, type Shape } from './shape.ts';

/** No grid is coarse enough to excuse a larger share of the gross total. */
const LARGEST_SAMPLING_ERROR = 0.05;

/** Data that balance exactly are left by the midpoint rule with a share of about 1/n², which is forgiven. */
function samplingError({ cells, axes }: Shape): number {
  return Math.min(LARGEST_SAMPLING_ERROR, 4 / Math.min(...axes.map((axis) => cells[axis])) ** 2);
}

/** The rounding of a defect does not balance, and would be all that is left of it after a pass or two. */
export async function balanceDefect({ shape, fluid, equations }: SaddleSystem): Promise<void> {
  if (fluid.closedRegions.length + freeAxes(shape, fluid).length === 0) return;
  const values = await equations.read(equations.operands.f);
  removeMeans(shape, fluid, values, 'source');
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
  removeMeans(shape, fluid, values, 'source');
  return [...warnings];
}
