/** Gaussian elimination of a small M-matrix, and the inverses of triangular factors, in float64. */

/** (A x)ᵢ = rowSums[i]·xᵢ + Σⱼ conductances[i·size + j]·(xᵢ − xⱼ). It need not be symmetric. */
export interface DenseMatrix {
  readonly size: number;
  readonly rowSums: Float64Array;
  readonly conductances: Float64Array;
}

/** A = (D − L) D⁻¹ (D − U), with D diagonal and L and U strictly triangular. */
export interface Factors {
  /** By rows: L below the diagonal and U above it. The diagonal means nothing. */
  readonly weights: Float64Array;
  /** D⁻¹. Where it is 0 the pivot vanished, and that unknown is held at 0. */
  readonly reciprocals: Float64Array;
}

/**
 * Eliminates in place and without a subtraction (Grassmann, Taksar and Heyman 1985): every pivot is accurate at any
 * contrast, and one is exactly 0 in each floating region.
 */
export function eliminate({ size, rowSums, conductances: weights }: DenseMatrix): Factors {
  const reciprocals = new Float64Array(size);
  for (let p = 0; p < size; p++) {
    const row = weights.subarray(p * size, (p + 1) * size);
    let [pivot, end] = [rowSums[p], p];
    for (let j = p + 1; j < size; j++) {
      pivot += row[j];
      if (row[j] !== 0) end = j + 1;
    }
    reciprocals[p] = pivot === 0 ? 0 : 1 / pivot;
    for (let i = p + 1; i < size; i++) {
      const weight = weights[i * size + p];
      if (weight === 0) continue;
      const share = weight * reciprocals[p];
      // A link to an unknown that is held at 0 is a row sum.
      rowSums[i] += pivot === 0 ? weight : share * rowSums[p];
      for (let j = p + 1; j < end; j++) weights[i * size + j] += share * row[j];
    }
  }
  return { weights, reciprocals };
}

/** For each unknown, the number of its connected set counted from 1, or 0 if the set has a row sum. */
export function floatingRegionsOf({ size, rowSums, conductances }: DenseMatrix): Uint32Array {
  const regions = new Uint32Array(size);
  const reached = new Uint8Array(size);
  let count = 0;
  for (let last = size - 1; last >= 0; last--) {
    if (reached[last]) continue;
    reached[last] = 1;
    const members = [last];
    for (const i of members) {
      for (let j = 0; j < last; j++) {
        if (reached[j] || conductances[i * size + j] + conductances[j * size + i] === 0) continue;
        reached[j] = 1;
        members.push(j);
      }
    }
    if (members.some((i) => rowSums[i] !== 0)) continue;
    count++;
    for (const i of members) regions[i] = count;
  }
  return regions;
}

/**
 * One of the lower triangles in A⁻¹ = Vᵀ W, by rows: W = ±|D|^−½ (1 − L D⁻¹)⁻¹ with the signs of D, and
 * V = |D|^−½ (1 − Uᵀ D⁻¹)⁻¹. They are equal if A is symmetric and has no negative pivot.
 */
export function inverseFactor({ weights, reciprocals }: Factors, of: 'lower' | 'upper'): Float32Array<ArrayBuffer> {
  const size = reciprocals.length;
  const inverse = new Float64Array(size * size);
  const factor = new Float32Array(size * size);
  for (let p = 0; p < size; p++) {
    inverse[p * size + p] = 1;
    const scale = Math.sqrt(Math.abs(reciprocals[p])) * (of === 'lower' ? Math.sign(reciprocals[p]) : 1);
    for (let j = 0; j <= p; j++) factor[p * size + j] = scale * inverse[p * size + j];
    for (let i = p + 1; i < size; i++) {
      const share = weights[of === 'lower' ? i * size + p : p * size + i] * reciprocals[p];
      if (share === 0) continue;
      for (let j = 0; j <= p; j++) inverse[i * size + j] += share * inverse[p * size + j];
    }
  }
  return factor;
}
