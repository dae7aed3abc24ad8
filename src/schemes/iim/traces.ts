/**
 * u and ∇u on the surface, by least squares over the cells on both sides. Half of the jump is added to the cells
 * inside and taken from those outside, which leaves the smooth mean of the two solutions. In 1D the fit goes through
 * three cells, and is Li's two-sided formula.
 *
 * The jump takes [Δu] as constant, so at a distance d from the surface the mean keeps a kink d|d|·(linear). The fit has
 * terms for it, or it would scatter the gradient from point to point by a multiple of h².
 */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { IndexTable } from '../../geometry/index-table.ts';
import { List } from '../../geometry/list.ts';
import { NormalEquations } from '../../geometry/normal-equations.ts';
import { dot, vectorAt, visitCells } from '../../geometry/surface-points.ts';
import type { JumpFit } from './jump-fit.ts';
import type { Media } from './media.ts';
import type { Geometry } from './geometry.ts';

/** In cells, for each dimension. Beside a wall the cells come from further off. */
const RADII = [1.5, 2.5, 2.5];
const RADIUS_AT_WALL = 3.2;

/** For each point four numbers: the value and the gradient. */
export interface Traces {
  readonly means: Float64Array;
  readonly jumps: Float64Array;
  /** One number: [Δu]. */
  readonly laplacians: Float64Array;
}

/** By dimension: a quadratic in 1D, and otherwise a cubic and the kink. */
const MONOMIAL_COUNTS = [3, 10, 20];
const KINK_COUNTS = [0, 2, 3];
/** The weight with which the kink is drawn to 0. It decides only where the cells cannot tell the kink from a cubic. */
const KINK_DAMPING = 1e-4;

/** By rising degree, so that where the cells are too few it is the cubics that drop out. `across` is n, in cells. */
function basisAt(offset: Float64Array, across: Float64Array, dimension: number, terms: Float64Array): Float64Array {
  let at = 0;
  terms[at++] = 1;
  for (let i = 0; i < dimension; i++) terms[at++] = offset[i];
  for (let i = 0; i < dimension; i++) for (let j = 0; j <= i; j++) terms[at++] = offset[i] * offset[j];
  if (dimension === 1) return terms;
  for (let i = 0; i < dimension; i++) {
    for (let j = 0; j <= i; j++) for (let k = 0; k <= j; k++) terms[at++] = offset[i] * offset[j] * offset[k];
  }
  const distance = dot(offset, 0, across, 0);
  for (let i = 0; i < dimension; i++) terms[at++] = distance * Math.abs(distance) * offset[i];
  return terms;
}

export class TraceFit {
  /** The cells that are read. */
  readonly cells = new IndexTable();
  readonly #fit: JumpFit;
  readonly #media: Media;
  readonly #starts: Uint32Array;
  /** For each cell of each point: its place in `cells`, and its four weights. */
  readonly #entries: Int32Array;
  readonly #weights: Float64Array;
  /** For each of a point's four numbers, what multiplies the jet of the jump. */
  readonly #shifts: Float64Array;

  constructor({ grid, cut, points }: Geometry, media: Media, fit: JumpFit) {
    const { box, count } = points;
    const { dimension } = grid;
    const { size } = fit;
    [this.#fit, this.#media] = [fit, media];
    this.#starts = new Uint32Array(count + 1);
    this.#shifts = new Float64Array(4 * size * count);
    const [entries, weights] = [new List(Int32Array, 3 * size * count), new List(Float64Array, 12 * size * count)];
    const basisSize = MONOMIAL_COUNTS[dimension - 1] + KINK_COUNTS[dimension - 1];
    const [basis, terms] = [new Float64Array(basisSize), new Float64Array(size)];
    const duals = Array.from({ length: dimension + 1 }, () => new Float64Array(basisSize));
    const weightAt = (distance: number): number => 1 / ((0.5 + distance) ** 2) ** 2;

    for (let point = 0; point < count; point++) {
      const place = vectorAt(points.places, point);
      const atWall = (axis: number): boolean =>
        axis < dimension && !box.periodic[axis] && Math.min(place[axis], box.cells[axis] - place[axis]) < 1.5;
      const isAtWall = [0, 1, 2].some(atWall);
      const radius = isAtWall ? RADIUS_AT_WALL : RADII[dimension - 1];
      const stretched = vectorAt(points.normals, point).map((part, axis) => part * grid.spacing[axis]);
      // Beside a wall the fit extrapolates, and the kink's terms would add more error than they remove.
      const across = stretched.map((part) => (isAtWall ? 0 : part / Math.hypot(...stretched)));
      const equations = new NormalEquations(basisSize, 1);
      for (let kink = MONOMIAL_COUNTS[dimension - 1]; kink < basisSize; kink++) {
        basis.fill(0)[kink] = 1;
        equations.addRow(0, basis, KINK_DAMPING);
      }
      visitCells(box, place, radius, (_, offset, distance) => {
        if (distance <= radius) equations.addRow(0, basisAt(offset, across, dimension, basis), weightAt(distance));
      });
      equations.factor(0);
      duals.forEach((dual, part) => {
        dual.fill(0)[part] = part === 0 ? 1 : 1 / grid.spacing[part - 1];
        equations.solve(0, dual);
      });
      visitCells(box, place, radius, (cell, offset, distance) => {
        if (distance > radius) return;
        basisAt(offset, across, dimension, basis);
        fit.termsAt(offset, 0, terms);
        entries.push(this.cells.add(cell));
        const half = cut.sides[cell] === INSIDE ? 0.5 : -0.5;
        for (let part = 0, at = 4 * size * point; part < 4; part++) {
          const weight = part <= dimension ? weightAt(distance) * dot(duals[part], 0, basis, 0, basisSize) : 0;
          weights.push(weight);
          for (let term = 0; term < size; term++) this.#shifts[at++] += half * weight * terms[term];
        }
      });
      this.#starts[point + 1] = entries.length;
    }
    [this.#entries, this.#weights] = [entries.finish(), weights.finish()];
  }

  /** From u in `cells`, the harmonic jets of the jump, and [f/β]. */
  of(near: Float64Array, jets: Float64Array, sourceJumps?: Float64Array): Traces {
    const fit = this.#fit;
    const { size, unit } = fit;
    const count = this.#starts.length - 1;
    const [inside, outside] = [this.#media.limits[INSIDE], this.#media.limits[OUTSIDE]];
    const [means, jumps] = [new Float64Array(4 * count), new Float64Array(4 * count)];
    const laplacians = new Float64Array(count);
    const partOf = (from: Float64Array, point: number, part: number): number =>
      part === 0 ? from[size * point] : fit.gradient(from, point, part - 1);

    for (let point = 0; point < count; point++) {
      // [Δu] matters to first order only, so the traces without it are good enough to find it.
      let laplacian = -(sourceJumps?.[point] ?? 0);
      // Differences from one cell keep the rounding of the weights from multiplying an offset.
      const level = near[this.#entries[this.#starts[point]]];
      for (let part = 0, at = 4 * point; part < 4; part++, at++) {
        let mean = dot(this.#shifts, size * at, jets, size * point, size);
        for (let entry = this.#starts[point]; entry < this.#starts[point + 1]; entry++) {
          mean += this.#weights[4 * entry + part] * (near[this.#entries[entry]] - level);
        }
        if (part === 0) mean += level;
        const jump = (jumps[at] = partOf(jets, point, part));
        const below = part === 0 ? inside.decay[point] : -inside.drift[3 * point + part - 1];
        const above = part === 0 ? outside.decay[point] : -outside.drift[3 * point + part - 1];
        laplacian += above * (mean + jump / 2) - below * (mean - jump / 2);
        means[at] = mean;
      }
      for (let part = 0, at = 4 * point; part < 4; part++, at++) {
        means[at] += laplacian * dot(this.#shifts, size * at, unit, size * point, size);
        jumps[at] += laplacian * partOf(unit, point, part);
      }
      laplacians[point] = laplacian;
    }
    return { means, jumps, laplacians };
  }
}
