/** Compares solutions on two grids of one box. */
import { product } from '../multigrid/shape.ts';
import type { Norms } from './orders.ts';

export interface GridValues {
  cells: readonly number[];
  values: Float64Array;
  /** 1 in the cells inside an interface. */
  inside?: Uint8Array;
}

interface Stencil {
  first: number;
  weights: number[];
}

/** The norms of coarse − fine at the coarse centres, over those where both have a value. */
export function differenceNorms(coarse: GridValues, fine: GridValues): Norms {
  const values = onGridOf(coarse, fine);
  let sum = 0;
  let max = 0;
  let compared = 0;
  for (let index = 0; index < values.length; index++) {
    const difference = Math.abs(coarse.values[index] - values[index]);
    if (Number.isNaN(difference)) continue;
    sum += difference;
    max = Math.max(max, difference);
    compared++;
  }
  return { l1: sum / compared, max: compared > 0 ? max : NaN };
}

/** The largest of those norms over the components of a vector. */
export function largestDifference(coarse: readonly GridValues[], fine: readonly GridValues[]): Norms {
  const norms = coarse.map((component, index) => differenceNorms(component, fine[index]));
  return { l1: Math.max(...norms.map(({ l1 }) => l1)), max: Math.max(...norms.map(({ max }) => max)) };
}

/** No stencil crosses an interface: each side is interpolated alone, as if the other were solid. */
function onGridOf(coarse: GridValues, { cells, values, inside }: GridValues): Float64Array {
  const interpolate = (field: Float64Array): Float64Array =>
    coarse.cells.reduce((last, count, axis) => resample(last, axis, count), { cells, values: field }).values;
  if (!inside) return interpolate(values);
  const sides = [0, 1].map((side) => interpolate(values.map((value, cell) => (inside[cell] === side ? value : NaN))));
  return sides[0].map((_, cell) => sides[coarse.inside?.[cell] ?? 0][cell]);
}

/**
 * Interpolates to `count` cells along one axis. A cubic's own error is O(h⁴), far below the difference to be measured.
 * Where it would reach into a solid, a line serves, which is still of second order.
 */
function resample({ cells, values }: GridValues, axis: number, count: number): GridValues {
  const length = cells[axis];
  const stride = product(cells.slice(0, axis));
  const slabs = values.length / (stride * length);
  const result = new Float64Array(stride * count * slabs);

  function interpolate({ first, weights }: Stencil, lineStart: number): number {
    let sum = 0;
    for (let k = 0; k < weights.length; k++) {
      if (weights[k] !== 0) sum += weights[k] * values[lineStart + (first + k) * stride];
    }
    return sum;
  }

  for (let target = 0; target < count; target++) {
    const position = ((target + 0.5) * length) / count - 0.5;
    const [cubic, linear] = [4, 2].map((points) => lagrangeStencil(position, Math.min(points, length), length));
    for (let slab = 0; slab < slabs; slab++) {
      for (let offset = 0; offset < stride; offset++) {
        const lineStart = offset + stride * length * slab;
        const value = interpolate(cubic, lineStart);
        result[offset + stride * (target + count * slab)] = Number.isNaN(value)
          ? interpolate(linear, lineStart)
          : value;
      }
    }
  }
  return { cells: cells.with(axis, count), values: result };
}

/** wₖ = Π (x − xⱼ) / (xₖ − xⱼ) over j ≠ k, on the indices below `length` that are nearest to `position`. */
function lagrangeStencil(position: number, points: number, length: number): Stencil {
  const first = Math.max(0, Math.min(length - points, Math.floor(position + 1 - points / 2)));
  const nodes = Array.from({ length: points }, (_, k) => first + k);
  const weights = nodes.map((node) =>
    nodes.reduce((weight, other) => (other === node ? weight : (weight * (position - other)) / (node - other)), 1),
  );
  return { first, weights };
}
