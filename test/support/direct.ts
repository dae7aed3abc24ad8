/**
 * Banded elimination for the plain box. A row is kept as Σ weightᵢⱼ (uᵢ − uⱼ) + leakᵢ uᵢ = fᵢ, and elimination keeps
 * that form. Every pivot is then a sum of terms ≥ 0: accurate at any contrast, and exactly 0 at the last cell of a
 * floating region.
 */
import { rightHandSide } from '../../bench/reference.ts';
import { floatingRegions, removeMeans } from '../../bench/reference/regions.ts';
import { discretise, forEachLink, type Stencil } from '../../bench/reference/stencil.ts';
import type { Problem } from '../../src/problem/types.ts';

interface BandedSystem {
  readonly width: number;
  /** The weight between rows i and i + d is at i·width + d, for 0 < d < width. */
  readonly weights: Float64Array;
  readonly leaks: Float64Array;
  readonly f: Float64Array;
}

/** u at the cell centres: NaN in solids, and with zero mean over each floating region. */
export function solveDirect(problem: Problem): Float64Array {
  const stencil = discretise(problem);
  const regions = floatingRegions(stencil);
  const rows = rowOfEachCell(stencil);
  const system = assemble(stencil, rows, rightHandSide(stencil, regions));
  const solution = substituteBack(system, eliminate(system));
  const u = Float64Array.from(rows, (row, cell) => (stencil.open[cell] ? solution[row] : NaN));
  removeMeans(u, regions);
  return u;
}

/** The longest axis goes slowest. If periodic, it is folded as 0, n − 1, 1, n − 2, …, which keeps its seam in the band. */
function rowOfEachCell({ cells, cellCount, strides, periodic }: Stencil): Int32Array {
  const length = (axis: number): number => cells[axis] / (periodic[axis] ? 2 : 1);
  const [fast, middle, slow] = [0, 1, 2].sort((one, other) => length(one) - length(other));
  const fold = (i: number): number => Math.min(2 * i, 2 * (cells[slow] - i) - 1);
  return Int32Array.from({ length: cellCount }, (_, cell) => {
    const [i, j, k] = [fast, middle, slow].map((axis) => Math.floor(cell / strides[axis]) % cells[axis]);
    return i + cells[fast] * (j + cells[middle] * (periodic[slow] ? fold(k) : k));
  });
}

function assemble(stencil: Stencil, rows: Int32Array, source: Float64Array): BandedSystem {
  const { cellCount, open, sigma, spacing, walls } = stencil;
  let width = 1;
  forEachLink(stencil, (lower, upper) => {
    width = Math.max(width, Math.abs(rows[lower] - rows[upper]) + 1);
  });
  const weights = new Float64Array(cellCount * width);
  forEachLink(stencil, (lower, upper, axis, faceBeta) => {
    const distance = Math.abs(rows[lower] - rows[upper]);
    if (distance > 0) weights[Math.min(rows[lower], rows[upper]) * width + distance] += faceBeta / spacing[axis] ** 2;
  });
  const leaks = new Float64Array(cellCount);
  const f = new Float64Array(cellCount);
  rows.forEach((row, cell) => {
    leaks[row] = open[cell] ? sigma(cell) : 0;
    f[row] = source[cell];
  });
  for (const { cell, axis, conductance } of walls) leaks[rows[cell]] += conductance / spacing[axis];
  return { width, weights, leaks, f };
}

/** Works in place, and returns the pivots. */
function eliminate({ width, weights, leaks, f }: BandedSystem): Float64Array {
  const pivots = new Float64Array(f.length);
  for (let row = 0; row < f.length; row++) {
    const start = row * width;
    const end = start + width;
    pivots[row] = leaks[row];
    for (let entry = start + 1; entry < end; entry++) pivots[row] += weights[entry];
    for (let distance = 1; distance < width; distance++) {
      if (weights[start + distance] === 0) continue;
      const share = weights[start + distance] / pivots[row];
      leaks[row + distance] += share * leaks[row];
      f[row + distance] += share * f[row];
      const shift = distance * (width - 1);
      for (let entry = start + distance + 1; entry < end; entry++) weights[entry + shift] += share * weights[entry];
    }
  }
  return pivots;
}

function substituteBack({ width, weights, f }: BandedSystem, pivots: Float64Array): Float64Array {
  const u = new Float64Array(f.length + width);
  for (let row = f.length - 1; row >= 0; row--) {
    let sum = f[row];
    for (let distance = 1; distance < width; distance++) sum += weights[row * width + distance] * u[row + distance];
    u[row] = pivots[row] === 0 ? 0 : sum / pivots[row];
  }
  return u;
}
