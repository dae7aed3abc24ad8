/** The method expands the solution in Taylor series across the surface. This says where those cannot be trusted. */
import { cellBeyond, describePlace, placeIn } from '../../geometry/box.ts';
import { dot, normalsAt, vectorAt, widestSpacing } from '../../geometry/surface-points.ts';
import { geometryWarnings } from '../../geometry/warnings.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import type { Media } from './media.ts';
import type { Geometry } from './geometry.ts';

/** In cells: points this near are compared. A stencil reaches about as far. */
const NEARBY = 1.8;
/** Normals that differ by less than this have no corner between them that matters. */
const LEAST_TURN = 0.15;
/** Halfway along a smooth curve the normal has turned about halfway. At a corner it is off by 0.5. */
const LOPSIDED = 0.4;

const NEED = 'The method "iim" needs a smooth, resolved surface, and loses its order there.';

/** The first point at which the normal turns by more than a radian in a cell, and the first at a corner. */
function findRoughness({ cut: { box, levelSet }, points }: Geometry): { tight?: number; corner?: number } {
  const { normals, places } = points;
  const width = widestSpacing(box);
  const [pairs, middles]: number[][] = [[], []];
  let tight: number | undefined;
  for (let point = 0; point < points.count; point++) {
    const place = vectorAt(places, point);
    points.visitNear(place, NEARBY, (other, offset) => {
      const turn = Math.sqrt(2 - 2 * dot(normals, 3 * point, normals, 3 * other));
      if (other <= point || !(turn > LEAST_TURN)) return;
      const distance = Math.hypot(...offset.map((part, axis) => part * box.spacing[axis]));
      if (turn > Math.max(distance / width, 1)) return void (tight ??= point);
      pairs.push(point, other);
      middles.push(...place.map((part, axis) => part + offset[axis] / 2));
    });
  }
  const [between] = normalsAt(levelSet.shape, box, new Float64Array(middles));
  for (let pair = 0; 2 * pair < pairs.length; pair++) {
    const [one, other] = [vectorAt(normals, pairs[2 * pair]), vectorAt(normals, pairs[2 * pair + 1])];
    const change = other.map((part, axis) => part - one[axis]);
    const share = dot(between, 3 * pair, change, 0) / dot(change, 0, change, 0);
    if (Math.abs(share) > LOPSIDED) return { tight, corner: pairs[2 * pair] };
  }
  return { tight };
}

export function smoothnessWarnings(problem: CheckedProblem, geometry: Geometry, { limits }: Media): string[] {
  const { cut, points } = geometry;
  const { box, levelSet } = cut;
  const warnings = geometryWarnings(cut, []);
  const cutCells = problem.body ? '"auto"' : '"coupled"';
  const cure = `${NEED} Use ${cutCells}.`;
  const near = (point: number): string => `near ${describePlace(box, vectorAt(points.places, point))}`;
  const { tight, corner } = findRoughness(geometry);
  if (corner !== undefined) warnings.push(`${levelSet.name} has a corner ${near(corner)}. ${cure}`);
  else if (tight !== undefined) {
    const found = `has a corner, a bend with a radius under one cell, or a gap under two cells, ${near(tight)}`;
    warnings.push(`${levelSet.name} ${found}. ${cure}`);
  }

  const width = widestSpacing(box);
  for (const { decay, drift } of limits) {
    const steep = decay.findIndex((value, point) => (value + dot(drift, 3 * point, drift, 3 * point)) * width ** 2 > 2);
    if (steep < 0) continue;
    const found = `The grid does not resolve β or the layer of thickness √(β/σ) at the surface ${near(steep)}`;
    warnings.push(`${found}, which the method "iim" needs. Use more cells, or ${cutCells}.`);
    break;
  }

  const atWall = (cell: number): boolean =>
    problem.walls.some(({ axis, end }) => cellBeyond(box, cell, 2 * axis + end) < 0);
  const meeting = problem.body && box.dimension > 1 ? cut.pieces.cells.find(atWall) : undefined;
  if (meeting !== undefined) {
    const place = new Float64Array(3);
    placeIn(box, meeting, place, 0);
    warnings.push(`${levelSet.name} meets a wall near ${describePlace(box, place)}, which makes a corner. ${cure}`);
  }
  return warnings;
}
