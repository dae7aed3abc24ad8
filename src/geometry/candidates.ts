/** Sorts the cells into those that lie on one side, and the few that the surface may cross. */
import { type Box, cellBeyond, INSIDE, type NamedLevelSet, NUDGE, OUTSIDE, phiAt, placeIn, sideOf } from './box.ts';
import type { LevelSet, Point } from './level-set.ts';

/** Without bounds, φ is first sampled once in each block of at most this many cells a side. */
const BLOCK = 4;
/** How much steeper φ may be between samples than across them. */
const SAFETY = 1.5;
const BATCH = 8192;

/** Fills `sides` for all other cells, and returns the candidates, near ones together. Some may come twice. */
export function findCandidates(levelSet: NamedLevelSet, box: Box, sides: Uint8Array): number[] {
  const { shape } = levelSet;
  const candidates = shape.signOver ? pruneByBounds(shape, box, sides) : pruneBySamples(levelSet, box, sides);
  for (let axis = 0; axis < box.dimension; axis++) {
    // Bounds miss only the jump that φ has across a seam if it is not periodic itself.
    const last = box.cells[axis] - 1;
    addSideChanges(box, sides, axis, shape.signOver ? last : 0, box.periodic[axis] ? last : last - 1, candidates);
  }
  return candidates;
}

function fillBlock({ cells }: Box, low: Point, high: Point, sides: Uint8Array, side: number): void {
  for (let k = low[2]; k < high[2]; k++) {
    for (let j = low[1]; j < high[1]; j++) {
      const row = cells[0] * (j + cells[1] * k);
      sides.fill(side, row + low[0], row + high[0]);
    }
  }
}

function pruneByBounds(shape: LevelSet, box: Box, sides: Uint8Array): number[] {
  const { dimension, cells, min, max, spacing } = box;
  const candidates: number[] = [];
  const low: [number, number, number] = [0, 0, 0];
  const high: [number, number, number] = [...cells];
  const coordinate = (axis: number, place: number): number =>
    axis < dimension ? Math.min(min[axis] + (place + NUDGE[axis]) * spacing[axis], max[axis]) : 0;
  const corner = (at: Point): Point => [coordinate(0, at[0]), coordinate(1, at[1]), coordinate(2, at[2])];
  const visit = (): void => {
    const sign = shape.signOver?.(corner(low), corner(high));
    if (sign) return fillBlock(box, low, high, sides, sign < 0 ? INSIDE : OUTSIDE);
    let axis = 2;
    for (let other = 1; other >= 0; other--) if (high[other] - low[other] > high[axis] - low[axis]) axis = other;
    const [start, end] = [low[axis], high[axis]];
    if (end - start === 1) return void candidates.push(low[0] + cells[0] * (low[1] + cells[1] * low[2]));
    high[axis] = (start + end) >> 1;
    visit();
    low[axis] = high[axis];
    high[axis] = end;
    visit();
    low[axis] = start;
  };
  visit();
  return candidates;
}

function pruneBySamples(levelSet: NamedLevelSet, box: Box, sides: Uint8Array): number[] {
  const { dimension, cells } = box;
  // The samples run from wall to wall, each in the middle of its block.
  const perAxis = (valueOf: (axis: number) => number): Point => [valueOf(0), valueOf(1), valueOf(2)];
  const counts = perAxis((axis) => (axis < dimension ? Math.ceil(cells[axis] / BLOCK) + 1 : 1));
  const widths = perAxis((axis) => cells[axis] / Math.max(counts[axis] - 1, 1));
  const blocks: Box = { ...box, cells: counts, periodic: [false, false, false] };
  const places = new Float64Array(3 * counts[0] * counts[1] * counts[2]);
  for (let block = 0; 3 * block < places.length; block++) placeIn(blocks, block, places, 3 * block);
  const indices = places.map(Math.floor);
  for (let at = 0; at < places.length; at++) places[at] = indices[at] * widths[at % 3];
  const values = phiAt(levelSet, box, places, 'nudged');

  const candidates: number[] = [];
  const near: number[] = [];
  const bounds: number[] = [];
  const sampleNearCells = (): void => {
    const centres = new Float64Array(3 * near.length);
    near.forEach((cell, entry) => placeIn(box, cell, centres, 3 * entry));
    phiAt(levelSet, box, centres, 'nudged').forEach((phi, entry) => {
      sides[near[entry]] = sideOf(phi);
      if (Math.abs(phi) <= bounds[entry]) candidates.push(near[entry]);
    });
    near.length = bounds.length = 0;
  };
  for (let block = 0; block < values.length; block++) {
    const edge = (axis: number, shift: number): number =>
      Math.min(Math.max(Math.round((indices[3 * block + axis] + shift) * widths[axis]), 0), cells[axis]);
    const [low, high] = [perAxis((axis) => edge(axis, -0.5)), perAxis((axis) => edge(axis, 0.5))];
    const size = Math.abs(values[block]);
    const { slope, isDip } = surroundingsOf(blocks, widths, values, block);
    const change = (SAFETY * slope * BLOCK * Math.sqrt(dimension)) / 2;
    // Where φ is too flat to reach 0 within several boxes, it is a step or clipped, and says nothing about distance.
    const flat = size > 4 * Math.max(...counts) * change;
    if (size > change && !flat && !isDip) {
      fillBlock(box, low, high, sides, sideOf(values[block]));
      continue;
    }
    for (let k = low[2]; k < high[2]; k++) {
      for (let j = low[1]; j < high[1]; j++) {
        for (let i = low[0]; i < high[0]; i++) {
          near.push(i + cells[0] * (j + cells[1] * k));
          bounds.push(change / BLOCK);
        }
      }
    }
    if (near.length >= BATCH) sampleNearCells();
  }
  sampleNearCells();
  return candidates;
}

/** The slope of φ per cell, from the steeper neighbour along each axis, and whether no neighbour is nearer to 0. */
function surroundingsOf(
  blocks: Box,
  widths: Point,
  values: Float64Array,
  block: number,
): { slope: number; isDip: boolean } {
  let squared = 0;
  let isDip = true;
  for (let axis = 0; axis < blocks.dimension; axis++) {
    let steepest = 0;
    for (let end = 0; end < 2; end++) {
      const other = cellBeyond(blocks, block, 2 * axis + end);
      if (other < 0) continue;
      steepest = Math.max(steepest, Math.abs(values[other] - values[block]) / widths[axis]);
      isDip &&= Math.abs(values[other]) >= Math.abs(values[block]);
    }
    squared += steepest ** 2;
  }
  return { slope: Math.sqrt(squared), isDip };
}

/** Adds the pairs of cells on different sides, the lower of which is in layers `first` to `last` along an axis. */
function addSideChanges(
  { cells }: Box,
  sides: Uint8Array,
  axis: number,
  first: number,
  last: number,
  found: number[],
): void {
  const stride = [1, cells[0], cells[0] * cells[1]][axis];
  for (let slab = 0; slab < sides.length; slab += stride * cells[axis]) {
    for (let layer = first; layer <= last; layer++) {
      const step = layer + 1 < cells[axis] ? stride : -layer * stride;
      const start = slab + layer * stride;
      for (let cell = start; cell < start + stride; cell++) {
        if (sides[cell] !== sides[cell + step]) found.push(cell, cell + step);
      }
    }
  }
}
