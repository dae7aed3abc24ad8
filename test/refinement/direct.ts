/** Banded elimination for a flow on the plain box, in float64. Pivots come from the sums of columns, so none cancels. */
import { NONE } from '../../src/operator/band-rows.ts';
import type { Problem } from '../../src/index.ts';
import { relativeDifference } from '../support/solving.ts';
import { networkOf } from './host.ts';

/** u in each open cell. */
export function solveFlowDirect(problem: Problem): Float64Array {
  const network = networkOf(problem);
  const { from, to, conductances, flows } = network.links;
  const u = network.f;
  const band = to.reduce((most, end, link) => (end === NONE ? most : Math.max(most, Math.abs(end - from[link]))), 0);
  const weights = new Float64Array(u.length * (2 * band + 1));
  const at = (row: number, column: number): number => 2 * band * row + band + column;
  const losses = network.reactions.map((reaction, cell) => (network.volumes[cell] ? reaction : 1));
  to.forEach((end, link) => {
    if (end === NONE) return void (losses[from[link]] += conductances[link] + flows[link]);
    weights[at(end, from[link])] += conductances[link] + Math.max(flows[link], 0);
    weights[at(from[link], end)] += conductances[link] + Math.max(-flows[link], 0);
  });

  const pivots = new Float64Array(u.length);
  for (let p = 0; p < u.length; p++) {
    const end = Math.min(u.length, p + band + 1);
    pivots[p] = losses[p];
    for (let i = p + 1; i < end; i++) pivots[p] += weights[at(i, p)];
    for (let i = p + 1; i < end; i++) {
      losses[i] += (losses[p] * weights[at(p, i)]) / pivots[p];
      const share = weights[at(i, p)] / pivots[p];
      u[i] += share * u[p];
      for (let j = p + 1; j < end && share !== 0; j++) weights[at(i, j)] += share * weights[at(p, j)];
    }
  }
  for (let p = u.length - 1; p >= 0; p--) {
    for (let j = p + 1; j < Math.min(u.length, p + band + 1); j++) u[p] += weights[at(p, j)] * u[j];
    u[p] /= pivots[p];
  }
  return u.filter((_, cell) => network.volumes[cell]);
}

/** The largest error of a solution as it is read, over the largest value. */
export function flowError(problem: Problem, values: Float64Array): number {
  const open = values.filter((value) => !Number.isNaN(value));
  return relativeDifference(open, solveFlowDirect(problem));
}
