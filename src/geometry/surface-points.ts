/** Points on the surface, and which of them lie near a place. Places are in cells from the grid's lowest corner. */
import { type Box, positionsOf } from './box.ts';
import { IndexTable } from './index-table.ts';
import type { LevelSet } from './level-set.ts';

/** In cells. Differences this narrow see a corner as one, and still lose only two digits. */
const SLOPE_STEP = 1 / 64;

/** `offset` runs from the place to the cell's centre or to the point, in cells, and is reused between calls. */
export type Visit = (index: number, offset: Float64Array, distance: number) => void;

export function dot(one: ArrayLike<number>, at: number, other: ArrayLike<number>, from: number, count = 3): number {
  let sum = 0;
  for (let index = 0; index < count; index++) sum += one[at + index] * other[from + index];
  return sum;
}

export function vectorAt(vectors: Float64Array, index: number): Float64Array {
  return vectors.subarray(3 * index, 3 * index + 3);
}

export function placesOf({ dimension, min, spacing }: Box, positions: Float64Array): Float64Array {
  return positions.map((position, at) => (at % 3 < dimension ? (position - min[at % 3]) / spacing[at % 3] : 0.5));
}

export function widestSpacing({ dimension, spacing }: Box): number {
  return Math.max(...spacing.slice(0, dimension));
}

/** Visits the cells whose centres are within `reach` of a place along every axis, through periodic sides too. */
export function visitCells(box: Box, place: Float64Array, reach: number, visit: Visit): void {
  const { dimension, cells, periodic } = box;
  const offset = new Float64Array(3);
  const descend = (axis: number, outer: number, squared: number): void => {
    if (axis < 0) return visit(outer, offset, Math.sqrt(squared));
    const count = cells[axis];
    for (let index = Math.ceil(place[axis] - 0.5 - reach); index <= place[axis] - 0.5 + reach; index++) {
      if (!periodic[axis] && (index < 0 || index >= count)) continue;
      offset[axis] = index + 0.5 - place[axis];
      descend(axis - 1, outer * count + index - count * Math.floor(index / count), squared + offset[axis] ** 2);
    }
  };
  descend(dimension - 1, 0, 0);
}

/** ∇φ/|∇φ| and |∇φ|. Both are 0 where φ is flat. */
export function normalsAt(shape: LevelSet, box: Box, places: Float64Array): [Float64Array, Float64Array] {
  const gradients = new Float64Array(places.length);
  for (let axis = 0; axis < box.dimension && places.length > 0; axis++) {
    const [up, down] = [SLOPE_STEP, -SLOPE_STEP].map((step) => {
      const shifted = places.map((part, at) => (at % 3 === axis ? part + step : part));
      return shape.values(positionsOf(box, shifted, 'free'));
    });
    up.forEach(
      (phi, point) => (gradients[3 * point + axis] = (phi - down[point]) / (2 * SLOPE_STEP * box.spacing[axis])),
    );
  }
  const slopes = new Float64Array(places.length / 3).map((_, point) => Math.hypot(...vectorAt(gradients, point)));
  return [gradients.map((part, at) => part && part / slopes[Math.floor(at / 3)]), slopes];
}

export class SurfacePoints {
  readonly box: Box;
  readonly count: number;
  readonly positions: Float64Array;
  readonly places: Float64Array;
  readonly normals: Float64Array;
  readonly #cells = new IndexTable();
  /** For each of those cells its points, as the point and then its offset from the centre. */
  readonly #members: number[][] = [];

  constructor(box: Box, positions: Float64Array, normals: Float64Array) {
    this.box = box;
    this.count = positions.length / 3;
    this.positions = positions;
    this.places = placesOf(box, positions);
    this.normals = normals;
    for (let point = 0; point < this.count; point++) {
      const place = vectorAt(this.places, point);
      const [i, j, k] = place.map((part, axis) => Math.min(Math.max(Math.floor(part), 0), box.cells[axis] - 1));
      const entry = this.#cells.add(i + box.cells[0] * (j + box.cells[1] * k));
      (this.#members[entry] ??= []).push(point, place[0] - i - 0.5, place[1] - j - 0.5, place[2] - k - 0.5);
    }
  }

  visitNear(place: Float64Array, radius: number, visit: Visit): void {
    const offset = new Float64Array(3);
    visitCells(this.box, place, radius + 0.5, (cell, toCentre) => {
      const entry = this.#cells.indexOf(cell);
      if (entry < 0) return;
      const members = this.#members[entry];
      for (let at = 0; at < members.length; at += 4) {
        for (let axis = 0; axis < 3; axis++) offset[axis] = toCentre[axis] + members[at + 1 + axis];
        const distance = Math.sqrt(dot(offset, 0, offset, 0));
        if (distance <= radius) visit(members[at], offset, distance);
      }
    });
  }

  /** The nearest point and the offset to it. There must be one. */
  nearest(place: Float64Array): { point: number; offset: Float64Array } {
    const best = { point: -1, offset: new Float64Array(3), distance: Infinity };
    const consider: Visit = (point, offset) => {
      const distance = offset.reduce((sum, part, axis) => sum + (part * this.box.spacing[axis]) ** 2, 0);
      if (distance >= best.distance) return;
      [best.point, best.distance] = [point, distance];
      best.offset.set(offset);
    };
    this.visitNear(place, 1.25, consider);
    if (best.point >= 0) return best;
    const { cells, periodic } = this.box;
    const offset = new Float64Array(3);
    for (let point = 0; point < this.count; point++) {
      for (let axis = 0; axis < 3; axis++) {
        offset[axis] = this.places[3 * point + axis] - place[axis];
        if (periodic[axis]) offset[axis] -= cells[axis] * Math.round(offset[axis] / cells[axis]);
      }
      consider(point, offset, 0);
    }
    return best;
  }
}
