/** Small weighted least-squares problems of one size, each kept as the Cholesky factor of its normal equations. */

/** A term of which the earlier ones leave less than this share of its square is left out, with a coefficient of 0. */
const DEPENDENT = 1e-7;

export class NormalEquations {
  readonly #size: number;
  /** Lower triangles, by rows. Once factored, a diagonal holds reciprocals. */
  readonly #entries: Float64Array;

  constructor(size: number, count: number) {
    this.#size = size;
    this.#entries = new Float64Array(size * size * count);
  }

  addRow(problem: number, terms: Float64Array, weight: number): void {
    const size = this.#size;
    for (let row = 0, at = problem * size * size; row < size; row++, at += size) {
      for (let column = 0; column <= row; column++) this.#entries[at + column] += weight * terms[row] * terms[column];
    }
  }

  factor(problem: number): void {
    const size = this.#size;
    cholesky(this.#entries.subarray(problem * size * size), size, DEPENDENT, 1e-14);
  }

  /** Turns Σ weight·datum·terms into the coefficients. */
  solve(problem: number, vector: Float64Array): void {
    const size = this.#size;
    substitute(this.#entries.subarray(problem * size * size), size, vector);
  }
}

/**
 * Replaces the lower triangle of a Gram matrix by its Cholesky factor, with reciprocals on the diagonal. A term whose
 * pivot is at most `share` of its diagonal entry, plus `floor`, is left out and gets 0. Returns whether all are kept.
 */
export function cholesky(lower: Float64Array, size: number, share: number, floor: number): boolean {
  let keepsAll = true;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const entry = lower[row * size + column];
      let rest = entry;
      for (let k = 0; k < column; k++) rest -= lower[row * size + k] * lower[column * size + k];
      if (column < row) lower[row * size + column] = rest * lower[column * size + column];
      else lower[row * size + row] = rest > share * entry + floor ? 1 / Math.sqrt(rest) : 0;
    }
    keepsAll &&= lower[row * size + row] > 0;
  }
  return keepsAll;
}

/** Solves L·Lᵀ·x = vector in place. `lower` holds L by rows, with reciprocals on its diagonal. */
export function substitute(lower: Float64Array, size: number, vector: Float64Array): void {
  for (let row = 0; row < size; row++) {
    for (let k = 0; k < row; k++) vector[row] -= lower[row * size + k] * vector[k];
    vector[row] *= lower[row * size + row];
  }
  for (let row = size - 1; row >= 0; row--) {
    for (let k = row + 1; k < size; k++) vector[row] -= lower[k * size + row] * vector[k];
    vector[row] *= lower[row * size + row];
  }
}
