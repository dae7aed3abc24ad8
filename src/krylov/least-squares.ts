/** min ‖norm·e₁ − H y‖ for a Hessenberg matrix H that grows by columns, kept triangular by Givens rotations. */
export class HessenbergLeastSquares {
  readonly #columns: number[][] = [];
  readonly #rotations: { cos: number; sin: number }[] = [];
  readonly #rightSide: number[];

  constructor(norm: number) {
    this.#rightSide = [norm];
  }

  /** Takes a column, one longer than the last, and returns the new minimum. */
  append(entries: readonly number[]): number {
    const column = [...entries];
    const last = this.#columns.length;
    this.#rotations.forEach(({ cos, sin }, row) => {
      [column[row], column[row + 1]] = [
        cos * column[row] + sin * column[row + 1],
        cos * column[row + 1] - sin * column[row],
      ];
    });
    const length = Math.hypot(column[last], column[last + 1]);
    const [cos, sin] = length === 0 ? [0, 1] : [column[last] / length, column[last + 1] / length];
    column[last] = length;
    this.#columns.push(column);
    this.#rotations.push({ cos, sin });
    this.#rightSide.push(-sin * this.#rightSide[last]);
    this.#rightSide[last] *= cos;
    return Math.abs(this.#rightSide[last + 1]);
  }

  solve(): number[] {
    const y = this.#rightSide.slice(0, -1);
    for (let index = y.length - 1; index >= 0; index--) {
      const column = this.#columns[index];
      y[index] = column[index] === 0 ? 0 : y[index] / column[index];
      for (let row = 0; row < index; row++) y[row] -= column[row] * y[index];
    }
    return y;
  }
}
