/** Fits uⱼ − u(0) by a polynomial without a constant, with the weights (½ + distance)⁻³, by Cholesky's method. */
import type { Box } from './box.ts';
import { MOST_REGIONS } from './neighbourhood.ts';

const MOST_TERMS = 9;
/** A term of which the earlier ones leave less than this share of its square is not determined by the points. */
const DEPENDENT = 1e-4;

export class PolynomialFit {
  /** The axes along which the grid has more than one cell. They are the linear terms. */
  private readonly axes: number[];
  /** Two axes for each quadratic term that the grid has enough cells for. */
  private readonly products: number[];
  private count = 0;
  private size = 0;
  /** Each term at each point, times the root of the point's weight. */
  private readonly terms = new Float64Array(MOST_TERMS * MOST_REGIONS);
  private readonly rootWeights = new Float64Array(MOST_REGIONS);
  /** Its diagonal holds reciprocals, and 0 for a term that is left out. */
  private readonly factor = new Float64Array(MOST_TERMS ** 2);
  private readonly solution = new Float64Array(MOST_TERMS);

  constructor({ dimension, cells, periodic }: Box) {
    this.axes = [0, 1, 2].filter((axis) => axis < dimension && cells[axis] > 1);
    this.products = this.axes.flatMap((one) =>
      this.axes
        .filter((other) => other < one || (other === one && (cells[one] > 2 || periodic[one])))
        .flatMap((other) => [one, other]),
    );
  }

  /** Returns whether the points determine every term. Those that they do not are left out. */
  prepare(displacements: Float64Array, count: number, degree: number): boolean {
    const { axes, products, terms, rootWeights, factor } = this;
    const size = (this.size = axes.length + (degree === 2 ? products.length / 2 : 0));
    this.count = count;
    for (let point = 0, at = 0; point < count; point++, at += 3) {
      const spread = 0.5 + Math.sqrt(displacements[at] ** 2 + displacements[at + 1] ** 2 + displacements[at + 2] ** 2);
      const root = (rootWeights[point] = 1 / (spread * Math.sqrt(spread)));
      let entry = point;
      for (let term = 0; term < axes.length; term++, entry += count)
        terms[entry] = root * displacements[at + axes[term]];
      for (let pair = 0; pair < 2 * (size - axes.length); pair += 2, entry += count) {
        terms[entry] = root * displacements[at + products[pair]] * displacements[at + products[pair + 1]];
      }
    }
    let determined = true;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        let product = 0;
        for (let i = row * count, j = column * count, end = i + count; i < end; i++, j++)
          product += terms[i] * terms[j];
        let rest = product;
        for (let k = 0; k < column; k++) rest -= factor[row * size + k] * factor[column * size + k];
        if (column < row) factor[row * size + column] = rest * factor[column * size + column];
        else {
          const independent = rest > DEPENDENT * product + 1e-9;
          factor[row * size + row] = independent ? 1 / Math.sqrt(rest) : 0;
          determined &&= independent;
        }
      }
    }
    return determined;
  }

  /** Writes the weights for which direction·∇u(0) = Σ weightⱼ (uⱼ − u(0)). */
  derivative(direction: Float64Array, weights: Float64Array): void {
    this.solution.fill(0);
    for (let term = 0; term < this.axes.length; term++) this.solution[term] = direction[this.axes[term]];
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
    for (let row = 0; row < size; row++) {
      for (let k = 0; k < row; k++) solution[row] -= factor[row * size + k] * solution[k];
      solution[row] *= factor[row * size + row];
    }
    for (let row = size - 1; row >= 0; row--) {
      for (let k = row + 1; k < size; k++) solution[row] -= factor[k * size + row] * solution[k];
      solution[row] *= factor[row * size + row];
    }
    for (let point = 0; point < count; point++) {
      let sum = 0;
      for (let term = 0; term < size; term++) sum += solution[term] * terms[term * count + point];
      weights[point] = sum * this.rootWeights[point];
    }
  }
}
