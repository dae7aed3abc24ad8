/** A level set from values at cell centres. The spline has two continuous derivatives, so curvature is continuous. */
import type { LevelSet } from '../../geometry/level-set.ts';
import type { CheckedProblem, Grid } from '../checked.ts';
import { perAxis } from '../grid.ts';
import type { NumericArray } from '../types.ts';
import { signPyramid } from './pyramid.ts';
import { fitSpline, GHOSTS } from './spline-fit.ts';

/** The B-splines along one axis that are not zero at a point. */
class Basis {
  readonly weights = Float64Array.of(1, 0, 0, 0);
  readonly size: number;
  readonly #cells: number;
  readonly #min: number;
  readonly #spacing: number;
  readonly #periodic: boolean;

  constructor(grid: Grid, axis: number, periodic: boolean) {
    this.size = axis < grid.dimension ? 4 : 1;
    this.#cells = grid.cells[axis];
    this.#min = grid.min[axis];
    this.#spacing = grid.spacing[axis];
    this.#periodic = periodic;
  }

  /** In cells from the first centre. */
  #offset(coordinate: number): number {
    return (coordinate - this.#min) / this.#spacing - 0.5;
  }

  #covered(offset: number): number {
    return Math.max(1 - GHOSTS, Math.min(this.#cells + GHOSTS - 2, offset));
  }

  /** The index of the first coefficient whose B-spline is not zero at an offset within the range. */
  #firstAt(offset: number): number {
    return Math.min(Math.floor(offset) + GHOSTS - 1, this.#cells + 2 * GHOSTS - 4);
  }

  /** Sets the weights, and returns the index of the first one's coefficient. */
  moveTo(coordinate: number): number {
    if (this.size === 1) return 0;
    let offset = this.#offset(coordinate);
    const covered = this.#covered(offset);
    offset = this.#periodic && covered !== offset ? offset - this.#cells * Math.floor(offset / this.#cells) : covered;
    const first = this.#firstAt(offset);
    const s = offset + GHOSTS - 1 - first;
    const r = 1 - s;
    this.weights[0] = (r * r * r) / 6;
    this.weights[1] = 2 / 3 - s * s * (1 - s / 2);
    this.weights[2] = 2 / 3 - r * r * (1 - r / 2);
    this.weights[3] = (s * s * s) / 6;
    return first;
  }

  /** The first and last coefficients that count between two coordinates. */
  reach(low: number, high: number): [number, number] {
    if (this.size === 1) return [0, 0];
    const [from, to] = [this.#offset(low), this.#offset(high)];
    const wraps = this.#periodic && (this.#covered(from) !== from || this.#covered(to) !== to);
    if (wraps) return [0, this.#cells + 2 * GHOSTS - 1];
    return [this.#firstAt(this.#covered(from)), this.#firstAt(this.#covered(to)) + 3];
  }
}

export function splineLevelSet(samples: NumericArray, grid: Grid, periodic: CheckedProblem['periodic']): LevelSet {
  const coefficients = fitSpline(samples, grid, periodic);
  const { counts, data } = coefficients;
  const signBetween = signPyramid(coefficients);
  const bases = perAxis((axis) => new Basis(grid, axis, periodic[axis]));
  const [alongX, alongY, alongZ] = bases;
  const w = alongX.weights;

  return {
    values(positions) {
      const values = new Float64Array(positions.length / 3);
      for (let point = 0; point < values.length; point++) {
        const i0 = alongX.moveTo(positions[3 * point]);
        const j0 = alongY.moveTo(positions[3 * point + 1]);
        const k0 = alongZ.moveTo(positions[3 * point + 2]);
        let sum = 0;
        for (let k = 0; k < alongZ.size; k++) {
          for (let j = 0; j < alongY.size; j++) {
            const at = i0 + counts[0] * (j0 + j + counts[1] * (k0 + k));
            const row = w[0] * data[at] + w[1] * data[at + 1] + w[2] * data[at + 2] + w[3] * data[at + 3];
            sum += alongZ.weights[k] * alongY.weights[j] * row;
          }
        }
        values[point] = sum;
      }
      return values;
    },
    /** No weight is negative, so the spline has any sign that all its coefficients share. */
    signOver(min, max) {
      const [x, y, z] = bases.map((basis, axis) => basis.reach(min[axis], max[axis]));
      return signBetween([x[0], y[0], z[0]], [x[1], y[1], z[1]]);
    },
  };
}
