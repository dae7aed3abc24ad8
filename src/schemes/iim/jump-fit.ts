/**
 * The jump J = u(outside) − u(inside), continued off the surface as a polynomial about each of its points. It is fitted
 * to J = [u] and ∂J/∂n = [∂u/∂n] at the points nearby, with ΔJ = [Δu]. Differentiating those three along the surface
 * gives Li's jump relations; the fit needs neither a curvature nor a parametrisation, and is the same in 3D.
 */
import { List } from '../../geometry/list.ts';
import { NormalEquations } from '../../geometry/normal-equations.ts';
import { dot, type SurfacePoints, vectorAt, widestSpacing } from '../../geometry/surface-points.ts';

/** In cells. A narrower fit passes more of the grid's roughness on to the Schur complement, which costs iterations. */
const RADIUS = 3.3;
const WIDTH = 1.75;

/** By dimension: the quadratics, and the harmonic cubics. */
const JET_SIZES = [3, 8, 17];

/** [u] and [∂u/∂n] at each point. */
export interface Jumps {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** A jet has `size` coefficients: of the harmonic polynomials up to the cubics, and lastly of r²/2D. */
export class JumpFit {
  readonly size: number;
  /** The jets with ΔJ = 1 and no jumps. */
  readonly unit: Float64Array;
  readonly #points: SurfacePoints;
  readonly #dimension: number;
  /** The polynomials take lengths in this unit. */
  readonly #length: number;
  readonly #stretch: readonly number[];
  readonly #equations: NormalEquations;
  readonly #starts: Uint32Array;
  /** For each neighbour of each point: its number, its weight and its offset. */
  readonly #neighbours: Float64Array;

  constructor(points: SurfacePoints) {
    const { box, count, normals, places } = points;
    const size = JET_SIZES[box.dimension - 1];
    this.size = size;
    this.#points = points;
    this.#dimension = box.dimension;
    this.#length = widestSpacing(box);
    this.#stretch = box.spacing.map((h) => h / this.#length);
    this.#equations = new NormalEquations(size - 1, count);
    this.#starts = new Uint32Array(count + 1);
    this.unit = new Float64Array(size * count);

    const neighbours = new List(Float64Array, 5 * [1, 12, 60][box.dimension - 1] * count);
    const terms = new Float64Array(size);
    for (let point = 0; point < count; point++) {
      const unit = this.unit.subarray(size * point, size * (point + 1));
      const addRow = (weight: number): void => {
        this.#equations.addRow(point, terms, weight);
        for (let term = 0; term < size - 1; term++) unit[term] -= weight * terms[term] * terms[size - 1];
      };
      points.visitNear(vectorAt(places, point), RADIUS, (other, offset, distance) => {
        // The far face of a plate or gap has jumps of its own.
        if (other !== point && dot(normals, 3 * point, normals, 3 * other) <= 0) return;
        const weight = Math.exp(-((distance / WIDTH) ** 2));
        neighbours.push(other);
        neighbours.push(weight);
        for (let axis = 0; axis < 3; axis++) neighbours.push(offset[axis]);
        this.termsAt(offset, 0, terms);
        addRow(weight);
        this.#slopesAt(offset, 0, normals, 3 * other, terms);
        addRow(weight);
      });
      this.#starts[point + 1] = neighbours.length;
      this.#equations.factor(point);
      this.#equations.solve(point, unit);
      unit[size - 1] = 1;
      for (let term = 0; term < size; term++) unit[term] *= this.#length ** 2;
    }
    this.#neighbours = neighbours.finish();
  }

  /** The jets with these jumps and ΔJ = 0. */
  harmonic({ values, slopes }: Jumps): Float64Array {
    const { size } = this;
    const { count, normals } = this.#points;
    const neighbours = this.#neighbours;
    const jets = new Float64Array(size * count);
    if (!values.some(Boolean) && !slopes.some(Boolean)) return jets;
    const [terms, termSlopes] = [new Float64Array(size), new Float64Array(size)];
    for (let point = 0; point < count; point++) {
      const jet = jets.subarray(size * point, size * (point + 1));
      for (let at = this.#starts[point]; at < this.#starts[point + 1]; at += 5) {
        const other = neighbours[at];
        const value = neighbours[at + 1] * (values[other] - values[point]);
        const slope = neighbours[at + 1] * slopes[other] * this.#length;
        this.termsAt(neighbours, at + 2, terms);
        this.#slopesAt(neighbours, at + 2, normals, 3 * other, termSlopes);
        for (let term = 0; term < size - 1; term++) jet[term] += value * terms[term] + slope * termSlopes[term];
      }
      this.#equations.solve(point, jet);
      jet[0] += values[point];
    }
    return jets;
  }

  /** ∂J/∂(axis) at the point itself. */
  gradient(jets: Float64Array, point: number, axis: number): number {
    return axis < this.#dimension ? jets[this.size * point + 1 + axis] / this.#length : 0;
  }

  /** Writes what multiplies a jet to give J at an offset from its point, in cells. */
  termsAt(offsets: Float64Array, from: number, terms: Float64Array): void {
    const dimension = this.#dimension;
    let [at, squared] = [dimension + 1, 0];
    terms[0] = 1;
    for (let axis = 0; axis < dimension; axis++) {
      const x = (terms[1 + axis] = offsets[from + axis] * this.#stretch[axis]);
      squared += x * x;
      if (axis > 0) terms[at++] = x * x - terms[1] * terms[1];
      for (let other = 0; other < axis; other++) {
        const y = terms[1 + other];
        terms[at++] = x * y;
        terms[at++] = x * (x * x - 3 * y * y);
        terms[at++] = y * (y * y - 3 * x * x);
      }
    }
    if (dimension === 3) terms[at++] = terms[1] * terms[2] * terms[3];
    terms[at] = squared / (2 * dimension);
  }

  /** The same for the derivative of J along a direction. */
  derivativeTermsAt(offset: Float64Array, direction: Float64Array): Float64Array {
    const terms = new Float64Array(this.size);
    this.#slopesAt(offset, 0, direction, 0, terms);
    return terms.map((term) => term / this.#length);
  }

  #slopesAt(offsets: Float64Array, from: number, directions: Float64Array, start: number, terms: Float64Array): void {
    const [dimension, stretch] = [this.#dimension, this.#stretch];
    let [at, radial] = [dimension + 1, 0];
    terms[0] = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const x = offsets[from + axis] * stretch[axis];
      const along = (terms[1 + axis] = directions[start + axis]);
      radial += x * along;
      if (axis > 0) terms[at++] = 2 * (x * along - offsets[from] * stretch[0] * terms[1]);
      for (let other = 0; other < axis; other++) {
        const y = offsets[from + other] * stretch[other];
        const across = terms[1 + other];
        terms[at++] = along * y + x * across;
        terms[at++] = 3 * (x * x - y * y) * along - 6 * x * y * across;
        terms[at++] = 3 * (y * y - x * x) * across - 6 * x * y * along;
      }
    }
    if (dimension === 3) {
      const [x, y, z] = [offsets[from] * stretch[0], offsets[from + 1] * stretch[1], offsets[from + 2] * stretch[2]];
      terms[at++] = terms[1] * y * z + x * terms[2] * z + x * y * terms[3];
    }
    terms[at] = radial / dimension;
  }
}
