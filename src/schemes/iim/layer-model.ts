/**
 * A preconditioner for the Schur complement of an interface. Li's scaling makes that I + λK′, where λ is [β] over the
 * mean β and K′ takes a single layer to the mean of its two normal derivatives. K′ is small but for a few smooth modes,
 * which cost a lobed shape many iterations at a high contrast. So it is modelled by the free-space kernel between a few
 * hundred clusters of points, and that matrix is inverted. The rest is left as it is.
 */
import { cellBeyond } from '../../geometry/box.ts';
import { IndexTable } from '../../geometry/index-table.ts';
import { dot, type SurfacePoints, vectorAt, widestSpacing } from '../../geometry/surface-points.ts';
import { eliminateWithPivoting, substitute } from '../../multigrid/pivoting.ts';
import type { Discretisation } from './discretise.ts';

const MOST_CLUSTERS = 400;

interface Clusters {
  /** The cluster of each point. */
  readonly of: Int32Array;
  readonly areas: Float64Array;
  /** The point nearest to each cluster's centroid. */
  readonly centres: Int32Array;
}

/** The points in one block of space whose normals face about the same way. */
function clustersOf({ box, count, positions, normals }: SurfacePoints, pointAreas: Float64Array): Clusters {
  const table = new IndexTable();
  const of = new Int32Array(count);
  for (let width = 1.5 * widestSpacing(box); table.size === 0 || table.size > MOST_CLUSTERS; width *= 1.2) {
    table.clear();
    const firsts = new Map<number, number>();
    for (let point = 0; point < count; point++) {
      let block = 0;
      for (let axis = 0; axis < box.dimension; axis++) {
        block = block * box.cells[axis] + Math.floor((positions[3 * point + axis] - box.min[axis]) / width);
      }
      if (!firsts.has(block)) firsts.set(block, point);
      of[point] = table.add(2 * block + Number(dot(normals, 3 * point, normals, 3 * firsts.get(block)!) < 0));
    }
  }
  const [areas, moments] = [new Float64Array(table.size), new Float64Array(3 * table.size)];
  of.forEach((cluster, point) => {
    areas[cluster] += pointAreas[point];
    for (let axis = 0; axis < 3; axis++) moments[3 * cluster + axis] += pointAreas[point] * positions[3 * point + axis];
  });
  const [centres, least] = [new Int32Array(table.size), new Float64Array(table.size).fill(Infinity)];
  of.forEach((cluster, point) => {
    const gap = vectorAt(positions, point).map((part, axis) => part - moments[3 * cluster + axis] / areas[cluster]);
    if (dot(gap, 0, gap, 0) < least[cluster]) [least[cluster], centres[cluster]] = [dot(gap, 0, gap, 0), point];
  });
  return { of, areas, centres };
}

/** K′ of a unit density on one cluster. What it gives on itself follows from Gauss's law: the total is half its area. */
function layerOf({ geometry, media }: Discretisation, { areas, centres }: Clusters, source: number): Float64Array {
  const { box, positions, normals } = geometry.points;
  const solidAngle = 2 * Math.PI * (box.dimension - 1);
  const from = centres[source];
  const screening = Math.sqrt((media.limits[0].decay[from] + media.limits[1].decay[from]) / 2);
  const gap = new Float64Array(3);
  let own = 0.5;
  const slopes = areas.map((area, cluster) => {
    if (cluster === source) return 0;
    for (let axis = 0; axis < 3; axis++)
      gap[axis] = positions[3 * centres[cluster] + axis] - positions[3 * from + axis];
    const distance = Math.sqrt(dot(gap, 0, gap, 0));
    const kernel = distance && dot(gap, 0, normals, 3 * centres[cluster]) / (solidAngle * distance ** box.dimension);
    // A piece of surface fills at most half of the view from another.
    const bounded = Math.sign(kernel) * Math.min(Math.abs(kernel), 0.5 / Math.max(area, areas[source]));
    own -= bounded * area;
    return bounded * areas[source] * (1 + screening * distance) * Math.exp(-screening * distance);
  });
  slopes[source] = Math.min(Math.max(own, -0.25), 0.25);
  return slopes;
}

/** Absent where the model does not hold, which is unless the interface is closed within the box. */
export function layerModel(discretisation: Discretisation): ((residual: Float64Array) => Float64Array) | undefined {
  const { geometry, condition, balance } = discretisation;
  const { box, pieces, panels } = geometry.cut;
  const walled = { ...box, periodic: [false, false, false] as const };
  const directions = Array.from({ length: 2 * box.dimension }, (_, direction) => direction);
  const isAtSide = (cell: number): boolean => directions.some((direction) => cellBeyond(walled, cell, direction) < 0);
  if (!condition.fluxJumps || box.dimension === 1 || geometry.points.count === 0 || pieces.cells.some(isAtSide))
    return undefined;

  const clusters = clustersOf(geometry.points, panels.areas);
  const { of, areas } = clusters;
  const meansOf = (values: Float64Array): Float64Array => {
    const means = new Float64Array(areas.length);
    for (let point = 0; point < of.length; point++) means[of[point]] += panels.areas[point] * values[point];
    return means.map((sum, cluster) => sum / areas[cluster]);
  };
  const entries = new Float64Array(areas.length ** 2);
  const [none, slopes, density, mismatch] = [0, 1, 2, 3].map(() => new Float64Array(of.length));
  const [mean, jumps] = [slopes, density].map((given) => ({ values: none, slopes: given }));
  for (let source = 0; source < areas.length; source++) {
    const layer = layerOf(discretisation, clusters, source);
    for (let point = 0; point < of.length; point++) {
      slopes[point] = layer[of[point]];
      density[point] = Number(of[point] === source);
      mismatch[point] = -condition.measure(point, mean, jumps);
    }
    balance?.impose(mismatch, balance.estimateLosses(density), mean, jumps);
    meansOf(mismatch).forEach((entry, row) => (entries[row * areas.length + source] = -entry));
  }
  const factors = eliminateWithPivoting(areas.length, entries);
  return (residual) => {
    const means = meansOf(residual);
    const solution = substitute(factors, means);
    return residual.map((value, point) => value + solution[of[point]] - means[of[point]]);
  };
}
