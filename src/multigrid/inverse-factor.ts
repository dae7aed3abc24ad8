/** The inverse of a small M-matrix as WᵀW, in float64. */

/** (A x)ᵢ = rowSums[i]·xᵢ + Σⱼ conductances[i·size + j]·(xᵢ − xⱼ), symmetric. */
export interface Network {
  readonly size: number;
  readonly rowSums: Float64Array;
  readonly conductances: Float64Array;
}

export interface InverseFactor {
  /** W, lower triangular, by rows. In each floating region it holds the last unknown at 0. */
  readonly factor: Float32Array<ArrayBuffer>;
  /** For each unknown, the number of its floating region counted from 1, or 0 if its region has a row sum. */
  readonly regions: Uint32Array;
  readonly regionCount: number;
}

/**
 * Eliminates without a subtraction (Grassmann, Taksar and Heyman 1985), in place: every pivot is accurate at any
 * contrast, and is exactly 0 once in each floating region.
 */
function eliminate({ size, rowSums, conductances }: Network): Float64Array {
  const pivots = new Float64Array(size);
  for (let p = 0; p < size; p++) {
    const row = conductances.subarray(p * size, (p + 1) * size);
    pivots[p] = row.subarray(p + 1).reduce((sum, conductance) => sum + conductance, rowSums[p]);
    for (let i = p + 1; i < size; i++) {
      if (row[i] === 0) continue;
      const share = row[i] / pivots[p];
      rowSums[i] += share * rowSums[p];
      for (let j = i + 1; j < size; j++) conductances[i * size + j] += share * row[j];
    }
  }
  return pivots;
}

/** With A = L D Lᵀ, W = D^−½ L⁻¹. It spoils the network. */
export function inverseFactor(network: Network): InverseFactor {
  const { size, conductances } = network;
  const pivots = eliminate(network);

  const inverse = new Float64Array(size * size);
  const factor = new Float32Array(size * size);
  for (let p = 0; p < size; p++) {
    inverse[p * size + p] = 1;
    const scale = pivots[p] > 0 ? 1 / Math.sqrt(pivots[p]) : 0;
    for (let j = 0; j <= p; j++) factor[p * size + j] = scale * inverse[p * size + j];
    for (let i = p + 1; i < size; i++) {
      if (conductances[p * size + i] === 0) continue;
      const share = conductances[p * size + i] / pivots[p];
      for (let j = 0; j <= p; j++) inverse[i * size + j] += share * inverse[p * size + j];
    }
  }

  // Elimination has linked every unknown but the last of its region to a later one.
  const regions = new Uint32Array(size);
  let regionCount = 0;
  for (let p = size - 1; p >= 0; p--) {
    const later = conductances.subarray(p * size + p + 1, (p + 1) * size).findIndex((conductance) => conductance > 0);
    regions[p] = pivots[p] === 0 ? ++regionCount : later < 0 ? 0 : regions[p + 1 + later];
  }
  return { factor, regions, regionCount };
}
