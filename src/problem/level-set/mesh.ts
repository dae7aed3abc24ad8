/** From a user's triangles to a signed distance, with a warning for each repair. */
import { invalidInput } from '../../errors.ts';
import { type Extent, extentOf, sizeOf } from '../../geometry/mesh/extent.ts';
import { place, type Placement } from '../../geometry/mesh/place.ts';
import { repair, type Repaired } from '../../geometry/mesh/repair.ts';
import { prismThroughSection } from '../../geometry/mesh/section.ts';
import { signedDistance } from '../../geometry/mesh/signed-distance.ts';
import { buildTree } from '../../geometry/mesh/tree.ts';
import { enclosesVolume } from '../../geometry/mesh/winding.ts';
import type { Grid } from '../checked.ts';
import { axisNames } from '../grid.ts';
import type { Mesh } from '../types.ts';
import { counted } from '../wording.ts';
import { type ShapeResult, uniform } from './shaped.ts';

const PLACING = 'Place it with "scale", "translate" or "fit".';

const rounded = (value: number): number => Number(value.toPrecision(4));

function describeExtent({ min, max }: Extent): string {
  return axisNames.map((name, axis) => `${name} from ${rounded(min[axis])} to ${rounded(max[axis])}`).join(', ');
}

function placed(name: string, triangles: Mesh['triangles'], placement: Placement): Float64Array {
  const bad = triangles.findIndex((coordinate) => !Number.isFinite(coordinate));
  if (bad >= 0) {
    const found = `triangle ${Math.floor(bad / 9)} has the coordinate ${triangles[bad]}`;
    throw invalidInput(`${name}.triangles`, `${found}. Every corner must be finite.`);
  }
  const corners = place(triangles, placement);
  const size = sizeOf(extentOf(corners));
  // Computing a distance takes the fourth power of a length, which must stay within float64.
  if (size > 1e-70 && size < 1e70) return corners;
  throw invalidInput(name, `the mesh is ${size} across once placed. Check its corners, and its "scale" or "fit".`);
}

function repairWarnings({ flipped, holes, capShare }: Repaired): string[] {
  const warnings: string[] = [];
  if (flipped > 0) warnings.push(`turned over ${counted(flipped, 'triangle')} of the mesh to match the neighbours.`);
  if (holes > 0) {
    const caps = `The caps are ${Number((100 * capShare).toPrecision(2))}% of its area`;
    const closed = `the mesh has ${counted(holes, 'hole')}, closed with triangles that meet at the middle of each rim`;
    warnings.push(`${closed}. ${caps}. If that is not the shape you mean, export a watertight mesh.`);
  }
  return warnings;
}

function placementWarnings(extent: Extent, { dimension, min, max, spacing }: Grid): string[] {
  const axes = [0, 1, 2].slice(0, dimension);
  const spans = `It spans ${describeExtent(extent)}. ${PLACING}`;
  if (axes.some((axis) => extent.max[axis] <= min[axis] || extent.min[axis] >= max[axis])) {
    return [`the mesh lies outside the grid. ${spans}`];
  }
  if (axes.every((axis) => extent.max[axis] - extent.min[axis] < spacing[axis])) {
    return [`the mesh is smaller than a cell. ${spans}`];
  }
  if (axes.every((axis) => extent.max[axis] - extent.min[axis] > 10 * (max[axis] - min[axis]))) {
    return [`the mesh is over 10 times the size of the grid, so its unit of length may be another. ${spans}`];
  }
  return [];
}

export function meshShape(name: string, triangles: Mesh['triangles'], placement: Placement, grid: Grid): ShapeResult {
  const repaired = repair(placed(name, triangles, placement));
  const solid = buildTree(repaired.corners);
  if (!enclosesVolume(solid)) {
    const fault = 'the mesh encloses no volume: it is a flat sheet or loose triangles, and cannot be closed';
    throw invalidInput(name, `${fault}. Export it as a solid, with some thickness.`);
  }
  const extent = extentOf(repaired.corners);
  const tree = grid.dimension === 3 ? solid : buildTree(prismThroughSection(repaired.corners));
  const missed = tree.count === 0;
  const placing = missed
    ? [`the mesh is cut at z = 0, which it does not reach. It spans ${describeExtent(extent)}. ${PLACING}`]
    : placementWarnings(extent, grid);
  return {
    shape: missed ? uniform(1) : signedDistance(tree, grid.dimension),
    warnings: [...repairWarnings(repaired), ...placing].map((warning) => `${name}: ${warning}`),
  };
}
