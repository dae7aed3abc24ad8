/** Solves a network's low-order matrix: by banded elimination where the band is narrow, and otherwise by CG. */
import { NONE } from '../../src/operator/band-rows.ts';
import { aggregationCycle, applyGraph, type Graph, graphOf } from './aggregation.ts';
import type { Network } from './network.ts';

export type Solve = (f: Float64Array) => Float64Array;

const MOST_BANDED_WORK = 3e8;
const MOST_STEPS = 100;

export function dot(one: Float64Array, other: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < one.length; at++) sum += one[at] * other[at];
  return sum;
}

export function addMultiple(sum: Float64Array, factor: number, vector: Float64Array): void {
  for (let at = 0; at < sum.length; at++) sum[at] += factor * vector[at];
}

export function lowOrderSolver(network: Network): Solve {
  const { size, links, cells } = network;
  const rows = new Int32Array(size);
  const order = Array.from(cells.keys()).sort((one, other) => cells[one] - cells[other]);
  order.forEach((unknown, row) => (rows[unknown] = row));
  let width = 1;
  const leaks = network.reactions.slice();
  links.from.forEach((from, link) => {
    if (links.to[link] === NONE) leaks[from] += links.lowOrderConductances[link];
    else width = Math.max(width, Math.abs(rows[from] - rows[links.to[link]]) + 1);
  });
  if (size * width ** 2 < MOST_BANDED_WORK) return banded(network, rows, width, leaks);
  const graph = graphOf(leaks, links.from, links.to, links.lowOrderConductances);
  return conjugateGradients(graph, aggregationCycle(graph, network.blocks));
}

/** Every pivot is a sum of terms ≥ 0, so it is accurate at any contrast, and exactly 0 at the end of a floating region. */
function banded({ size, links }: Network, rows: Int32Array, width: number, leaks: Float64Array): Solve {
  const weights = new Float64Array((size + width) * width);
  links.from.forEach((from, link) => {
    if (links.to[link] === NONE) return;
    const [one, other] = [rows[from], rows[links.to[link]]];
    weights[Math.min(one, other) * width + Math.abs(one - other)] += links.lowOrderConductances[link];
  });
  const pivots = new Float64Array(size + width);
  rows.forEach((row, unknown) => (pivots[row] = leaks[unknown]));
  for (let row = 0; row < size; row++) {
    const [start, end, leak] = [row * width, (row + 1) * width, pivots[row]];
    for (let entry = start + 1; entry < end; entry++) pivots[row] += weights[entry];
    for (let distance = 1; distance < width; distance++) {
      if (weights[start + distance] === 0) continue;
      const share = weights[start + distance] / pivots[row];
      pivots[row + distance] += share * leak;
      const shift = distance * (width - 1);
      for (let entry = start + distance + 1; entry < end; entry++) weights[entry + shift] += share * weights[entry];
    }
  }
  return (f) => {
    const u = new Float64Array(size + width);
    rows.forEach((row, unknown) => (u[row] = f[unknown]));
    for (let row = 0; row < size; row++) {
      const share = pivots[row] === 0 ? 0 : u[row] / pivots[row];
      for (let distance = 1; distance < width; distance++) u[row + distance] += share * weights[row * width + distance];
    }
    for (let row = size - 1; row >= 0; row--) {
      let sum = u[row];
      for (let distance = 1; distance < width; distance++) sum += weights[row * width + distance] * u[row + distance];
      u[row] = pivots[row] === 0 ? 0 : sum / pivots[row];
    }
    return f.map((_, unknown) => u[rows[unknown]]);
  };
}

/** It stops a little short of exact, which the flexible outer method allows. */
function conjugateGradients(graph: Graph, precondition: Solve): Solve {
  return (f) => {
    const [u, residual] = [new Float64Array(f.length), f.slice()];
    let direction: Float64Array = new Float64Array(f.length);
    for (let step = 0, last = Infinity, first = 0; step < MOST_STEPS; step++) {
      const correction = precondition(residual);
      const size = dot(correction, correction);
      if (size <= 1e-10 * (first ||= size)) break;
      const energy = dot(residual, correction);
      addMultiple(correction, energy / last, direction);
      direction = correction;
      const image = applyGraph(graph, direction);
      const length = energy / dot(direction, image);
      addMultiple(u, length, direction);
      addMultiple(residual, -length, image);
      last = energy;
    }
    return u;
  };
}
