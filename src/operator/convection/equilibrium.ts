/**
 * The positive solution w of A·w = supplies, by multilevel aggregation as for Markov chains (Horton and Leutenegger).
 * Each coarse matrix is made from the current w, and its solution multiplies w. Nothing is subtracted, so w stays
 * positive, and its smallest entries are as accurate as its largest.
 */
import {
  aggregate,
  blockKeys,
  coarsenExtents,
  rescaled,
  sumGraph,
  sumOver,
  type Aggregates,
} from '../../multigrid/aggregate.ts';
import { beyond, endsOf, outflowAt, type Extents, type Graph } from '../../multigrid/graph.ts';
import { NONE, type Groups } from '../../multigrid/groups.ts';
import { eliminate } from '../../multigrid/inverse-factor.ts';
import { scaledLinks } from './scaling.ts';
import { fittedConductance } from './scheme.ts';

export interface Places {
  readonly extents: Extents;
  /** The sides of a cell over the shortest. */
  readonly aspects: readonly number[];
}

/** The graph's links to walls do not count, and its `rowSums` are the sums of its columns. None is negative. */
interface Chain extends Places {
  readonly graph: Graph;
  readonly supplies: Float64Array;
}

/** What each end of a link sends along it, for a w of 1. */
interface Rates {
  readonly ends: Groups;
  readonly sent: Float64Array;
}

/** A level this small is solved exactly. Every visit factors it anew. */
const SMALL_LEVEL = 64;
/** A level is visited twice if it is this much smaller than the last one so visited, which keeps the cost linear. */
const SHRINKAGE_TO_REVISIT = 2.5;
/** The levels take w to be exact, so it is good enough only once a cycle changes no entry by more than this factor. */
const SETTLED = 1.0001;
/** A w that has not settled by then is used as it is, and costs only iterations. */
const MOST_CYCLES = 20;
/** Entries stay within this factor of 1, so that their products do not overflow. */
const RANGE = 1e60;

const bounded = (value: number): number => Math.min(Math.max(value, 1 / RANGE), RANGE);

function ratesOf(graph: Graph): Rates {
  const sent = new Float64Array(2 * graph.from.length);
  for (let end = 0; end < sent.length; end += 2) {
    if (graph.to[end >> 1] === NONE) continue;
    const flow = outflowAt(graph, end);
    const fitted = fittedConductance(graph.conductances[end >> 1], flow);
    sent[end] = fitted + Math.max(flow, 0);
    sent[end + 1] = fitted + Math.max(-flow, 0);
  }
  return { ends: endsOf(graph), sent };
}

/** By the factors of Aᵀ, whose pivots are sums of positive terms. */
function solveExactly({ graph, supplies }: Chain, { sent }: Rates, w: Float64Array): void {
  const size = w.length;
  const conductances = new Float64Array(size * size);
  sent.forEach((rate, end) => rate && (conductances[beyond(graph, end ^ 1) * size + beyond(graph, end)] += rate));
  const { weights, reciprocals } = eliminate({ size, rowSums: graph.rowSums.slice(), conductances });
  w.set(supplies);
  for (let p = 0; p < size; p++) {
    for (let i = p + 1; i < size; i++) w[i] += weights[p * size + i] * reciprocals[p] * w[p];
  }
  for (let p = size - 1; p >= 0; p--) {
    for (let i = p + 1; i < size; i++) w[p] += weights[i * size + p] * w[i];
    w[p] = reciprocals[p] === 0 ? 1 : bounded(w[p] * reciprocals[p]);
  }
}

/** Gauss–Seidel, forwards and then backwards: each unknown is set to lose as much as it gains. */
function relax({ graph, supplies }: Chain, { ends, sent }: Rates, w: Float64Array): void {
  for (let step = 0; step < 2 * w.length; step++) {
    const row = Math.min(step, 2 * w.length - 1 - step);
    let gain = supplies[row];
    let loss = graph.rowSums[row];
    for (let at = ends.starts[row]; at < ends.starts[row + 1]; at++) {
      const end = ends.members[at];
      if (sent[end ^ 1] > 0) gain += sent[end ^ 1] * w[beyond(graph, end)];
      loss += sent[end];
    }
    if (loss > 0) w[row] = bounded(gain / loss);
  }
}

/**
 * By the first block, from `width` on, that joins any unknowns. Flat cells are joined across their thickness until the
 * blocks are nearly cubes. Unknowns without links make one aggregate.
 */
function aggregatesOf(graph: Graph, { extents, aspects }: Places, width: number): Aggregates & { width: number } {
  const strengths = graph.conductances.map((conductance, link) =>
    graph.to[link] === NONE ? 0 : conductance + Math.abs(graph.flows![link]),
  );
  const across = aspects.map((aspect) => Math.max(1, 2 ** Math.round(Math.log2(width / aspect))));
  const counts = across.map((cells, axis) =>
    extents.high.reduce((most, high, at) => (at % 3 === axis ? Math.max(most, Math.ceil(high / cells)) : most), 1),
  );
  const keys = blockKeys(extents, (centre, axis) => Math.floor(centre / across[axis]), counts);
  const coversAll = counts.every((count) => count === 1);
  const found = aggregate(graph, strengths, keys, { strength: coversAll ? 0 : undefined, lumpsIsolated: true });
  return found.count < keys.length ? { ...found, width } : aggregatesOf(graph, { extents, aspects }, 2 * width);
}

/** `revisited` is the size of the last level that was visited twice. */
function cycle(chain: Chain, rates: Rates, w: Float64Array, width: number, revisited: number): void {
  if (w.length <= SMALL_LEVEL) return solveExactly(chain, rates, w);
  relax(chain, rates, w);
  const scaled = {
    ...scaledLinks(chain.graph, w, 'columns'),
    rowSums: chain.graph.rowSums.map((loss, row) => loss * w[row]),
  };
  const aggregates = aggregatesOf(scaled, chain, 2 * width);
  const { count, parents } = aggregates;
  const extents = coarsenExtents(chain.extents, aggregates);
  const graph = sumGraph({ ...scaled, conductances: rescaled(scaled, chain.extents, extents, aggregates) }, aggregates);
  const [coarse, coarseRates] = [
    { ...chain, graph, extents, supplies: sumOver(chain.supplies, aggregates) },
    ratesOf(graph),
  ];

  const factors = new Float64Array(count).fill(1);
  const twice = count > SMALL_LEVEL && revisited >= SHRINKAGE_TO_REVISIT * count;
  if (twice) cycle(coarse, coarseRates, factors, aggregates.width, count);
  cycle(coarse, coarseRates, factors, aggregates.width, twice ? count : revisited);
  for (let row = 0; row < w.length; row++) w[row] *= factors[parents[row]];
  relax(chain, rates, w);
}

/** A has the links of the graph, and `losses` as the sums of its columns. */
export function equilibriumOf(
  links: Graph,
  places: Places,
  losses: Float64Array,
  supplies: Float64Array,
): Float64Array {
  const graph = { ...links, rowSums: losses };
  const rates = ratesOf(graph);
  const w = new Float64Array(losses.length).fill(1);
  for (let cycles = 0; cycles < MOST_CYCLES; cycles++) {
    const before = w.slice();
    cycle({ ...places, graph, supplies }, rates, w, 1, w.length);
    if (w.every((value, row) => Math.max(value / before[row], before[row] / value) < SETTLED)) break;
  }
  return w;
}
