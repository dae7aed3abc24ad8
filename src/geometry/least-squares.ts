/** Fits uⱼ − u(0) by a polynomial without a constant, with the weights (½ + distance)⁻⁴, by Cholesky's method. */
import type { Box } from './box.ts';
import { MOST_REGIONS } from './neighbourhood.ts';
import { cholesky, substitute } from './normal-equations.ts';

const HIGHEST_DEGREE = 2;
const MOST_TERMS = 9;
/** A term of which the earlier ones leave less than this share of its square is not determined by the points. */
const DEPENDENT = 1e-4;

/** A monomial is an earlier one, or with `parent` −1 the constant, times a coordinate. */
interface Monomial {
  readonly parent: number;
  readonly axis: number;
  readonly powers: readonly number[];
  readonly degree: number;
}

/** In order of degree. An axis between walls has no power for which it has too few cells. */
function monomialsOf({ dimension, cells, periodic }: Box): Monomial[] {
  const monomials: Monomial[] = [];
  for (let parent = -1; parent < monomials.length; parent++) {
    const { axis: first, powers, degree } = monomials[parent] ?? { axis: 0, powers: [0, 0, 0], degree: 0 };
    for (let axis = first; axis < dimension && degree < HIGHEST_DEGREE; axis++) {
      if (powers[axis] + 1 >= cells[axis] && !periodic[axis]) continue;
      monomials.push({ parent, axis, powers: powers.with(axis, powers[axis] + 1), degree: degree + 1 });
    }
  }
  return monomials;
}

export class PolynomialFit {
  private readonly monomials: Monomial[];
  private count = 0;
  private size = 0;
  /** Each term at each point, times the root of the point's weight. */
  private readonly terms = new Float64Array(MOST_TERMS * MOST_REGIONS);
  private readonly rootWeights = new Float64Array(MOST_REGIONS);
  /** Its diagonal holds reciprocals, and 0 for a term that is left out. */
  private readonly factor = new Float64Array(MOST_TERMS ** 2);
  private readonly solution = new Float64Array(MOST_TERMS);

  constructor(box: Box) {
    this.monomials = monomialsOf(box);
  }

  /** Returns whether the points determine every term. Those that they do not are left out. */
  prepare(displacements: Float64Array, count: number, degree: number): boolean {
    const { monomials, terms, rootWeights, factor } = this;
    for (let point = 0, at = 0; point < count; point++, at += 3) {
      const x = displacements[at];
      const y = displacements[at + 1];
      const z = displacements[at + 2];
      const spread = 0.5 + Math.sqrt(x * x + y * y + z * z);
      rootWeights[point] = 1 / (spread * spread);
    }
    let size = 0;
    for (; size < monomials.length && monomials[size].degree <= degree; size++) {
      const { parent, axis } = monomials[size];
      const base = parent < 0 ? rootWeights : terms;
      const first = Math.max(parent, 0) * count;
      for (let point = 0; point < count; point++) {
        terms[size * count + point] = base[first + point] * displacements[3 * point + axis];
      }
    }
    this.size = size;
    this.count = count;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        let product = 0;
        for (let i = row * count, j = column * count, end = i + count; i < end; i++, j++)
          product += terms[i] * terms[j];
        factor[row * size + column] = product;
      }
    }
    return cholesky(factor, size, DEPENDENT, 1e-9);
  }

  /** Writes the weights for which direction·∇u(0) = Σ weightⱼ (uⱼ − u(0)). */
  derivative(direction: Float64Array, weights: Float64Array): void {
    for (let term = 0; term < this.size; term++) {
      const { degree, axis } = this.monomials[term];
      this.solution[term] = degree === 1 ? direction[axis] : 0;
    }
    this.solve(weights);
  }

  /** Writes the weights for which u(0) = Σ weightⱼ uⱼ. They are huge or NaN if the points do not determine it. */
  value(weights: Float64Array): void {
    const { count, terms, rootWeights, solution } = this;
    for (let term = 0; term < this.size; term++) {
      solution[term] = 0;
      for (let point = 0; point < count; point++) solution[term] += terms[term * count + point] * rootWeights[point];
    }
    this.solve(weights);
    let sum = 0;
    for (let point = 0; point < count; point++) sum += weights[point] = rootWeights[point] ** 2 - weights[point];
    for (let point = 0; point < count; point++) weights[point] /= sum > 1e-9 ? sum : NaN;
  }

  /** Solves the normal equations for the right-hand side in `solution`, and writes the weighted polynomial. */
  private solve(weights: Float64Array): void {
    const { count, size, terms, factor, solution } = this;
    substitute(factor, size, solution);
    for (let point = 0; point < count; point++) {
      let sum = 0;
      for (let term = 0; term < size; term++) sum += solution[term] * terms[term * count + point];
      weights[point] = sum * this.rootWeights[point];
    }
  }
}
