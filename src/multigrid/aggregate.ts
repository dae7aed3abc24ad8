/**
 * The rule of shaders/hierarchy/split.wgsl for a graph on the host: a block of space gets one coarse unknown for each
 * strongly connected set in it. The coarse matrix is PᵀAP, with conductances rescaled for the distance between centres.
 */
import { WITHIN_CELL, type Extents, type Graph } from './graph.ts';
import { DisjointSets, groupBy, NONE } from './groups.ts';
import { DANGLING, HOLD, OVERCORRECTION, STRENGTH } from './split-blocks.ts';

export interface Aggregates {
  readonly count: number;
  /** They are numbered in the order of their first members. */
  readonly parents: Uint32Array;
}

/** For each unknown a number for the block that holds its centre. `blockOf` numbers them along an axis, below its count. */
export function blockKeys(
  { low, high }: Extents,
  blockOf: (centre: number, axis: number) => number,
  counts: readonly number[],
): Float64Array {
  const keys = new Float64Array(low.length / 3);
  for (let at = 0, unknown = 0; at < low.length; unknown++) {
    for (let axis = 0; axis < 3; axis++, at++)
      keys[unknown] = keys[unknown] * counts[axis] + blockOf((low[at] + high[at]) / 2, axis);
  }
  return keys;
}

/** Unknowns join only where their `keys` agree. `strengths` are those of the links. Unknowns without any may be lumped. */
export function aggregate(
  { rowSums, from, to }: Graph,
  strengths: Float64Array,
  keys: Float64Array,
  { strength: threshold = STRENGTH, lumpsIsolated = false } = {},
): Aggregates {
  const [strongest, totals, held] = [new Float64Array(keys.length), new Float64Array(keys.length), rowSums.slice()];
  for (let link = 0; link < from.length; link++) {
    if (to[link] === NONE) held[from[link]] += strengths[link];
    for (let end = 0; end < 2 && to[link] !== NONE; end++) {
      const unknown = (end ? to : from)[link];
      totals[unknown] += strengths[link];
      if (strengths[link] > strongest[unknown]) strongest[unknown] = strengths[link];
    }
  }

  const [sets, isJoined] = [new DisjointSets(keys.length), new Uint8Array(keys.length)];
  const joinWhere = (joins: (one: number, other: number, strength: number) => boolean): void => {
    for (let link = 0; link < from.length; link++) {
      const one = from[link];
      const other = to[link];
      if (other === NONE || keys[one] !== keys[other] || !joins(one, other, strengths[link])) continue;
      sets.join(one, other);
      isJoined[one] = isJoined[other] = 1;
    }
  };
  const dangles = (one: number, other: number, strength: number): boolean =>
    !isJoined[one] && strength >= DANGLING * totals[one] && held[one] <= HOLD * (strength + held[other]);
  joinWhere((one, other, strength) => strength >= threshold * Math.max(strongest[one], strongest[other]));
  joinWhere((one, other, strength) => dangles(one, other, strength) || dangles(other, one, strength));

  const isolated = lumpsIsolated ? totals.indexOf(0) : -1;
  if (isolated >= 0) totals.forEach((total, unknown) => total === 0 && sets.join(isolated, unknown));

  const parents = new Uint32Array(keys.length);
  let count = 0;
  for (let unknown = 0; unknown < keys.length; unknown++) {
    parents[unknown] = sets.rootOf(unknown) === unknown ? count++ : parents[sets.rootOf(unknown)];
  }
  return { count, parents };
}

export function coarsenExtents(fine: Extents, { count, parents }: Aggregates): Extents {
  const [low, high] = [new Float32Array(3 * count).fill(Infinity), new Float32Array(3 * count)];
  for (let unknown = 0; unknown < parents.length; unknown++) {
    for (let axis = 0, at = 3 * parents[unknown]; axis < 3; axis++, at++) {
      low[at] = Math.min(low[at], fine.low[3 * unknown + axis]);
      high[at] = Math.max(high[at], fine.high[3 * unknown + axis]);
    }
  }
  return { low, high };
}

/** Each link's conductance, over how much further apart the centres of its ends are on the coarse level. */
export function rescaled(
  { from, to, directions, conductances }: Graph,
  fine: Extents,
  coarse: Extents,
  { parents }: Aggregates,
): Float64Array {
  const width = ({ low, high }: Extents, unknown: number, axis: number): number =>
    high[3 * unknown + axis] - low[3 * unknown + axis];
  return conductances.map((conductance, link) => {
    if (directions[link] === WITHIN_CELL) return conductance;
    const axis = directions[link] >> 1;
    const one = from[link];
    const other = to[link] === NONE ? one : to[link];
    const stretch =
      (width(coarse, parents[one], axis) + width(coarse, parents[other], axis)) /
      (width(fine, one, axis) + width(fine, other, axis));
    return conductance / (1 + OVERCORRECTION * (stretch - 1));
  });
}

/** PᵀAP, with one link for each direction in which two aggregates meet. */
export function sumGraph(fine: Graph, { count, parents }: Aggregates): Graph {
  const room = fine.from.length;
  const isTurned = (link: number): boolean =>
    fine.to[link] !== NONE && parents[fine.to[link]] < parents[fine.from[link]];
  const { starts, members } = groupBy(
    fine.from.map((unknown, link) => parents[isTurned(link) ? fine.to[link] : unknown]),
    count,
  );
  const [from, to, directions] = [new Uint32Array(room), new Uint32Array(room), new Uint8Array(room)];
  const [conductances, flows] = [new Float64Array(room), fine.flows && new Float64Array(room)];
  let size = 0;
  for (let row = 0; row < count; row++) {
    for (let first = size, at = starts[row]; at < starts[row + 1]; at++) {
      const link = members[at];
      const turned = isTurned(link);
      const other = fine.to[link] === NONE ? NONE : parents[turned ? fine.from[link] : fine.to[link]];
      if (other === row) continue;
      const direction = fine.directions[link] === WITHIN_CELL ? WITHIN_CELL : fine.directions[link] ^ Number(turned);
      let sum = first;
      while (sum < size && (to[sum] !== other || directions[sum] !== direction)) sum++;
      if (sum === size) size++;
      from[sum] = row;
      to[sum] = other;
      directions[sum] = direction;
      conductances[sum] += fine.conductances[link];
      if (!flows) continue;
      const flow = turned ? -fine.flows![link] : fine.flows![link];
      // As `counterflow` of shaders/hierarchy/coarsening.wgsl.
      if (flow * flows[sum] < 0) conductances[sum] += Math.min(Math.abs(flow), Math.abs(flows[sum]));
      flows[sum] += flow;
    }
  }
  return {
    rowSums: sumOver(fine.rowSums, { count, parents }),
    from: from.subarray(0, size),
    to: to.subarray(0, size),
    directions: directions.subarray(0, size),
    conductances: conductances.subarray(0, size),
    flows: flows?.subarray(0, size),
  };
}

export function sumOver(values: Float64Array, { count, parents }: Aggregates): Float64Array {
  const sums = new Float64Array(count);
  for (let unknown = 0; unknown < parents.length; unknown++) sums[parents[unknown]] += values[unknown];
  return sums;
}
