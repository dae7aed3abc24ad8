/**
 * What a Stokes flow leaves free: the level of the pressure in each closed region, and a uniform velocity along each
 * axis that nothing holds. The means are taken on the host, which has the vectors already; labels would add a vector.
 */
import { isHeld } from '../problem/saddle/checked.ts';
import type { Fluid } from './fluid.ts';
import { forEachOnSide } from './sampling.ts';
import { forEachIndex, type Shape } from './shape.ts';

/** Neumaier's (1974), so that large terms which cancel leave no rounding behind. */
export function compensatedSum(items: Int32Array | Float64Array, termOf = (item: number): number => item): number {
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

/** The volume that each cell gains. On the staggered grid, a wall's normal velocity has a row of its own. */
function gainsOf(shape: Shape, source: Float64Array): Float64Array {
  const gains = source.slice(shape.dimension * shape.stride);
  for (const wall of shape.problem.collocated ? [] : shape.problem.walls) {
    const { axis, end } = wall;
    forEachOnSide(shape, shape.dimension, wall, (at) => {
      gains[shape.slot(0, at)] += (1 - 2 * end) * shape.inverse[axis] * source[shape.slot(axis, at, axis, end)];
    });
  }
  return gains;
}

/** In place. A solution gets a mean of 0 in each free mode. A source loses the net volume or force that no flow can give. */
export function removeMeans(shape: Shape, fluid: Fluid, vector: Float64Array, kind: 'solution' | 'source'): void {
  const pressures = vector.subarray(shape.dimension * shape.stride);
  const summed = kind === 'source' ? gainsOf(shape, vector) : pressures;
  for (const region of fluid.closedRegions) {
    const mean = compensatedSum(region, (site) => summed[site]) / region.length;
    for (const site of region) pressures[site] -= mean;
  }
  for (const axis of freeAxes(shape, fluid)) {
    const component = vector.subarray(axis * shape.stride, (axis + 1) * shape.stride);
    const volumes = new Float64Array(shape.stride);
    forEachIndex(shape.counts(axis), (at) => (volumes[shape.slot(0, at)] = fluid.volumeOf(axis, at)));
    // A source has the volumes in it already.
    const totals = kind === 'source' ? component : volumes.map((volume, site) => volume * component[site]);
    const mean = compensatedSum(totals) / shape.cellCount;
    volumes.forEach((volume, site) => (component[site] -= mean * (kind === 'source' ? volume : Math.sign(volume))));
  }
}
