/**
 * The positive solution w of A·w = supplies, by multilevel aggregation as for Markov chains (Horton and Leutenegger).
 * Each coarse matrix is made from the current w, and its solution multiplies w. Nothing is subtracted, so w stays
 * positive, and its smallest entries are as accurate as its largest.
 */
import { NONE } from '../../operator/band-rows.ts';
import type { Grid, Triple } from '../../problem/checked.ts';
import { largestOf } from '../../problem/sample.ts';
import { aggregate } from './aggregate.ts';
import { eliminate } from './bottom.ts';
import { coarsenGraph } from './coarsen.ts';
import type { Graph } from './graph.ts';
import { oppositesOf, scaledLinks } from './scaling.ts';

/** A graph without walls whose `rowSums` are the sums of its columns, not of its rows. None is negative. */
interface Chain extends Graph {
  readonly supplies: Float64Array;
  readonly opposites: Int32Array;
}

/** A level this small is solved exactly. Every visit factors it anew. */
const BOTTOM_UNKNOWNS = 64;
/** A level is visited twice if it is this much smaller than the last one so visited, which keeps the cost linear. */
const SHRINKAGE_TO_REVISIT = 2.5;
/** w is good enough once a cycle changes no entry by more than this factor. */
const SETTLED = 1.02;
/** Any positive w is a valid scaling, so one that has not settled is used as it is. */
const MOST_CYCLES = 20;
/** Entries stay within this factor of 1, so that their products do not overflow. */
const RANGE = 1e60;

const bounded = (value: number): number => Math.min(Math.max(value, 1 / RANGE), RANGE);

/** By the factors of Aᵀ, whose pivots are sums of positive terms (Grassmann, Taksar and Heyman). */
function solveExactly(chain: Chain, w: Float64Array): void {
  const { count, supplies, opposites } = chain;
  const inflows = Float64Array.from(opposites, (opposite) => chain.inflows[opposite]);
  const scale = 1 / (largestOf(chain.conductances) + largestOf(inflows) || 1);
  const { weights, reciprocals } = eliminate({ ...chain, inflows }, scale);
  w.set(supplies.map((supply) => scale * supply));
  for (let p = 0; p < count; p++) {
    for (let i = p + 1; i < count; i++) w[i] += weights[p * count + i] * reciprocals[p] * w[p];
  }
  for (let p = count - 1; p >= 0; p--) {
    for (let i = p + 1; i < count; i++) w[p] += weights[i * count + p] * w[i];
    w[p] = reciprocals[p] === 0 ? 1 : bounded(w[p] * reciprocals[p]);
  }
}

/** Gauss–Seidel, forwards and then backwards: each unknown is set to lose as much as it gains. */
function relax(chain: Chain, w: Float64Array): void {
  const { count, starts, columns, conductances, inflows, rowSums, supplies, opposites } = chain;
  for (let step = 0; step < 2 * count; step++) {
    const row = Math.min(step, 2 * count - 1 - step);
    let gain = supplies[row];
    let loss = rowSums[row];
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      gain += (conductances[entry] + inflows[entry]) * w[columns[entry]];
      loss += conductances[entry] + inflows[opposites[entry]];
    }
    if (loss > 0) w[row] = bounded(gain / loss);
  }
}

/** `revisited` is the size of the last level that was visited twice. */
function cycle(chain: Chain, w: Float64Array, grid: Grid, block: Triple, revisited: number): void {
  if (chain.count <= BOTTOM_UNKNOWNS) return solveExactly(chain, w);
  relax(chain, w);
  const rowSums = chain.rowSums.map((loss, row) => loss * w[row]);
  const scaled = { ...chain, ...scaledLinks(chain, chain.opposites, w), rowSums };
  const aggregates = aggregate(scaled, block, grid);
  const { count, parents } = aggregates;
  const graph = coarsenGraph(scaled, aggregates);
  const coarse = { ...graph, supplies: new Float64Array(count), opposites: oppositesOf(graph) };
  for (let row = 0; row < w.length; row++) {
    if (parents[row] !== NONE) coarse.supplies[parents[row]] += chain.supplies[row];
  }

  const factors = new Float64Array(count).fill(1);
  const twice = count > BOTTOM_UNKNOWNS && revisited >= SHRINKAGE_TO_REVISIT * count;
  if (twice) cycle(coarse, factors, grid, aggregates.block, count);
  cycle(coarse, factors, grid, aggregates.block, twice ? count : revisited);
  for (let row = 0; row < w.length; row++) if (parents[row] !== NONE) w[row] *= factors[parents[row]];
  relax(chain, w);
}

/** A has the links of the graph, and `losses` as the sums of its columns. */
export function equilibriumOf(graph: Graph, losses: Float64Array, supplies: Float64Array, grid: Grid): Float64Array {
  const walls = new Float64Array(graph.walls.length);
  const chain = { ...graph, walls, rowSums: losses, supplies, opposites: oppositesOf(graph) };
  const w = new Float64Array(graph.count).fill(1);
  for (let cycles = 0; cycles < MOST_CYCLES; cycles++) {
    const before = w.slice();
    cycle(chain, w, grid, [1, 1, 1], graph.count);
    if (w.every((value, row) => Math.max(value / before[row], before[row] / value) < SETTLED)) break;
  }
  return w;
}
