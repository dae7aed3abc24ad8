/** κ = ∇·n at the panels. */
import { type Box, placeIn, positionsOf } from './box.ts';
import type { Evaluate } from './roots.ts';
import { rootsAlong } from './surface.ts';
import type { CutSurface } from './types.ts';

/** Differences over one cell and over two that disagree by more than this share have met a kink or a step of φ. */
const SMOOTH = 0.06;
/** So have those whose slopes differ by this factor. */
const STEP = 1.25;
/** In cells: the width of the differences beside a wall beyond which φ does not go on smoothly. */
const BESIDE_WALL = 1 / 32;
const BATCH = 1024;

/**
 * Differences of φ over whole cells are accurate even if φ interpolates an array, and two widths give fourth order.
 * Where φ is not smooth that far out, as between two drops, the surface's own height over its tangent plane is used.
 */
export function curvaturesOf(cut: CutSurface): Float64Array {
  const { box, levelSet, panels, pieces } = cut;
  const curvatures = new Float64Array(panels.areas.length);
  if (box.dimension === 1) return curvatures;
  const evaluate: Evaluate = (places) => levelSet.shape.values(positionsOf(box, places, 'free'));
  const slight = 1 / Math.max(...box.max.slice(0, box.dimension).map((max, axis) => max - box.min[axis]));
  for (let first = 0; first < curvatures.length; first += BATCH) {
    const batch = curvatures.subarray(first, first + BATCH);
    const places = new Float64Array(3 * batch.length);
    for (let entry = 0, panel = first; entry < batch.length; entry++, panel++) {
      placeIn(box, pieces.cells[panels.pieces[0][panel]], places, 3 * entry, panels.offsets, 3 * panel);
    }
    const [narrow, wide] = [1, 2].map((width) => byDifferences(box, places, width, evaluate));
    const rough: number[] = [];
    for (let entry = 0; entry < batch.length; entry++) {
      const change = narrow.curvatures[entry] - wide.curvatures[entry];
      batch[entry] = narrow.curvatures[entry] + change / 3;
      const isStep = narrow.slopes[entry] > STEP * wide.slopes[entry];
      if (isStep || !(Math.abs(change) < SMOOTH * (Math.abs(narrow.curvatures[entry]) + slight))) rough.push(entry);
    }
    if (rough.length === 0) continue;
    const pick = (vectors: Float64Array): number[][] =>
      rough.map((entry) => [...vectors.subarray(3 * entry, 3 * entry + 3)]);
    const roughPlaces = pick(places);
    const heights = byHeights(box, roughPlaces, pick(panels.normals.subarray(3 * first)), evaluate);
    const inset = roughPlaces.flatMap((place) => awayFromWalls(box, place, BESIDE_WALL));
    const close = byDifferences(box, new Float64Array(inset), BESIDE_WALL, evaluate).curvatures;
    roughPlaces.forEach((place, at) => {
      const nearWall = awayFromWalls(box, place, 1).some((part, axis) => part !== place[axis]);
      const estimates = nearWall ? [close[at], heights[at]] : [heights[at], narrow.curvatures[rough[at]]];
      batch[rough[at]] = estimates.find(Number.isFinite) ?? 0;
    });
  }
  return curvatures;
}

function awayFromWalls({ dimension, cells, periodic }: Box, place: number[], margin: number): number[] {
  return place.map((part, axis) =>
    axis >= dimension || periodic[axis] ? part : Math.min(Math.max(part, margin), cells[axis] - margin),
  );
}

/** κ = (Δφ·|∇φ|² − ∇φ·H∇φ)/|∇φ|³, by central differences over `width` cells. */
function byDifferences(
  { dimension, spacing }: Box,
  places: Float64Array,
  width: number,
  evaluate: Evaluate,
): { curvatures: Float64Array; slopes: Float64Array } {
  const shifted = (one: number, oneStep: number, other: number, otherStep: number): Float64Array => {
    const trials = places.slice();
    for (let at = 0; at < trials.length; at += 3) {
      trials[at + one] += oneStep * width;
      trials[at + other] += otherStep * width;
    }
    return evaluate(trials);
  };
  const middle = evaluate(places);
  const [trace, squared, bent] = [0, 1, 2].map(() => new Float64Array(middle.length));
  const slopes: Float64Array[] = [];
  for (let axis = 0; axis < dimension; axis++) {
    const step = width * spacing[axis];
    const [up, down] = [1, -1].map((sign) => shifted(axis, sign, axis, 0));
    const slope = (slopes[axis] = up.map((value, at) => (value - down[at]) / (2 * step)));
    for (let at = 0; at < middle.length; at++) {
      const second = (up[at] - 2 * middle[at] + down[at]) / step ** 2;
      trace[at] += second;
      squared[at] += slope[at] ** 2;
      bent[at] += second * slope[at] ** 2;
    }
    for (let other = 0; other < axis; other++) {
      const [a, b, c, d] = [1, -1].flatMap((sign) => [
        shifted(axis, sign, other, sign),
        shifted(axis, sign, other, -sign),
      ]);
      for (let at = 0; at < middle.length; at++) {
        const mixed = (a[at] - b[at] + c[at] - d[at]) / (4 * step * width * spacing[other]);
        bent[at] += 2 * mixed * slope[at] * slopes[other][at];
      }
    }
  }
  const curvatures = trace.map((sum, at) => (sum - bent[at] / squared[at]) / Math.sqrt(squared[at]));
  return { curvatures, slopes: squared.map(Math.sqrt) };
}

/** Sums over the tangents the curvature of the circle through the point and the surface half a cell to either side. */
function byHeights({ dimension, spacing }: Box, places: number[][], normals: number[][], evaluate: Evaluate): number[] {
  const step = Math.min(...spacing.slice(0, dimension)) / 2;
  const inCells = (vector: number[]): number[] => vector.map((part, axis) => (step * part) / spacing[axis]);
  const starts: number[] = [];
  const reaches: number[] = [];
  places.forEach((place, entry) => {
    for (const tangent of tangentsOf(normals[entry], dimension).map(inCells)) {
      for (const sign of [1, -1]) {
        starts.push(...place.map((part, axis) => part + sign * tangent[axis]));
        reaches.push(...inCells(normals[entry]).map((part) => 0.75 * part));
      }
    }
  });
  const heights = rootsAlong(new Float64Array(starts), new Float64Array(reaches), evaluate).map((root) => 0.75 * root);
  return places.map((_, entry) => {
    let sum = 0;
    for (let at = 2 * (dimension - 1) * entry; at < 2 * (dimension - 1) * (entry + 1); at += 2) {
      const [ahead, behind] = [heights[at], heights[at + 1]];
      sum -= (2 * (ahead + behind)) / (Math.hypot(1, ahead) * Math.hypot(1, behind) * Math.hypot(2, ahead - behind));
    }
    return sum / step;
  });
}

function tangentsOf([x, y, z]: number[], dimension: number): number[][] {
  if (dimension === 2) return [[-y, x, 0]];
  const sign = z < 0 ? -1 : 1;
  const scale = -1 / (sign + z);
  return [
    [1 + sign * x * x * scale, sign * x * y * scale, -sign * x],
    [x * y * scale, sign + y * y * scale, -y],
  ];
}
