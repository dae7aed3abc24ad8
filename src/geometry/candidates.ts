/** Sorts the cells into those that lie on one side, and the few that the surface may cross. */
import { type Box, cellBeyond, INSIDE, type NamedLevelSet, NUDGE, OUTSIDE, phiAt, placeIn, sideOf } from './box.ts';
import type { LevelSet, Point } from './level-set.ts';

/** Without bounds, φ is first sampled once in each block of this many cells a side. */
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
  const counts: Point = [Math.ceil(cells[0] / BLOCK), Math.ceil(cells[1] / BLOCK), Math.ceil(cells[2] / BLOCK)];
  const blocks: Box = { ...box, cells: counts };
  const places = new Float64Array(3 * counts[0] * counts[1] * counts[2]);
  for (let block = 0; 3 * block < places.length; block++) placeIn(blocks, block, places, 3 * block);
  for (let at = 0; at < places.length; at++) places[at] *= BLOCK;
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
    const start = (axis: number): number => places[3 * block + axis] - BLOCK / 2;
    const end = (axis: number): number => Math.min(start(axis) + BLOCK, cells[axis]);
    const [low, high]: Point[] = [
      [start(0), start(1), start(2)],
      [end(0), end(1), end(2)],
    ];
    const size = Math.abs(values[block]);
    const change = (SAFETY * slopeAt(blocks, values, block) * Math.sqrt(dimension)) / 2;
    // Where φ is too flat to reach 0 within several boxes, it is a step or clipped, and says nothing about distance.
    const flat = size > 4 * Math.max(...counts) * change;
    if (size > change && !flat && Math.min(...counts.slice(0, dimension)) > 2) {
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

/** The change of φ over one block, from the steeper neighbour along each axis. */
function slopeAt(blocks: Box, values: Float64Array, block: number): number {
  const change = (direction: number): number => {
    const other = cellBeyond(blocks, block, direction);
    return other < 0 ? 0 : Math.abs(values[other] - values[block]);
  };
  const along = (axis: number): number => Math.max(change(2 * axis), change(2 * axis + 1));
  return Math.hypot(along(0), along(1), along(2));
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
