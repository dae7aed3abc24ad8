/**
 * Two kinds of flow hold u for an exponentially long time, and the plain levels miss their slowest mode altogether.
 *
 * Where a flow gathers, that mode is not a constant but a profile w like Boltzmann's. For v = u/w the matrix A·W is that
 * of a diffusion and a flow without divergence.
 *
 * Where a flow enters through a side that does not give u, it carries u's own value in, and only diffusion against it
 * sets that level. The equations upstream then outweigh the others by a profile y, and Y·A is again such a matrix.
 */
import { Placement } from '../../multigrid/band.ts';
import type { Extents, Graph } from '../../multigrid/graph.ts';
import { DisjointSets, NONE } from '../../multigrid/groups.ts';
import { unsupported } from '../../problem/check-values.ts';
import { largestOf } from '../../problem/sample.ts';
import type { BandRows } from '../band-rows.ts';
import type { BoxMatrix } from '../box-matrix.ts';
import { divergenceOf, graphOf, type Network } from '../network.ts';
import type { BoxFlows } from './box-flows.ts';
import { forEachBoxLink, reactionsOf, wholeNetwork } from './box-network.ts';
import { equilibriumOf, type Places } from './equilibrium.ts';
import { scaledLinks, scaledRowSums } from './scaling.ts';

export interface Drift {
  /** w and y, for each unknown. At least one is there. */
  readonly columns?: Float64Array;
  readonly rows?: Float64Array;
  readonly placement: Placement;
  /** Y·A·W, from which the levels are built. */
  readonly graph: Graph;
  /** By how much the profiles exceed what float32 can hold of them. A cycle may fall short of an error by as much. */
  readonly excess: number;
}

export interface FlowAnalysis {
  /** Absent for a flow of neither kind. */
  readonly drift?: Drift;
  /** The largest row sum that the levels may leave out. */
  readonly weakRowSum: number;
}

/** A profile is kept within this factor of 1, which leaves float32 room for the coefficients. */
const RANGE = 2 ** 25;
/** The plain levels do as well while y spans less than this. */
const LEAST_SPAN = 100;

/** Where a flow spreads, this share of it is supplied. Otherwise w would fall out of that range in the wake of a solid. */
const SPRING = 1e-6;

function spanOf(profile: Float64Array): number {
  return largestOf(profile) / profile.reduce((least, value) => Math.min(least, value), Infinity);
}

function withinRange(given: Float64Array): { profile: Float64Array; factor: number; excess: number } {
  const span = spanOf(given);
  const factor = Math.min(Math.sqrt(span), RANGE) / largestOf(given);
  return {
    profile: given.map((value) => Math.max(factor * value, 1 / RANGE)),
    factor,
    excess: Math.max(1, span / RANGE ** 2),
  };
}

/** For each unknown its reaction, plus a term for each of its links to a wall. */
function sumsOf(network: Required<Network>, termOf: (conductance: number, flow: number) => number): Float64Array {
  const { reactions, from, to, conductances, flows } = network;
  const sums = reactions.slice();
  to.forEach((end, link) => end === NONE && (sums[from[link]] += termOf(conductances[link], flows[link])));
  return sums;
}

function extentsOf(placement: Placement): Extents {
  const size = placement.cellCount + placement.extraCells.length;
  const low = new Float32Array(3 * size).map((_, at) =>
    placement.indexOf(placement.cellOf(Math.floor(at / 3)), at % 3),
  );
  return { low, high: low.map((index) => index + 1) };
}

/**
 * 1 for each unknown of a region that floats. Its row sums are all weak, and its flow is closed: it has no divergence and
 * crosses no wall. With an open flow a constant is no free part of u, so such a region needs a row sum.
 */
function floatingUnknowns(network: Required<Network>, negligible: number, weakRowSum: number): Uint8Array {
  const { from, to } = network;
  const [held, crossing] = [
    sumsOf(network, (conductance) => conductance),
    sumsOf(network, (_, flow) => Math.abs(flow)),
  ];
  const sets = new DisjointSets(held.length);
  to.forEach((end, link) => end !== NONE && sets.join(from[link], end));
  const [largest, isOpen] = [new Float64Array(held.length), new Uint8Array(held.length)];
  divergenceOf(network).forEach((divergence, unknown) => {
    const root = sets.rootOf(unknown);
    largest[root] = Math.max(largest[root], held[unknown]);
    if (Math.abs(divergence) + (crossing[unknown] - network.reactions[unknown]) > negligible) isOpen[root] = 1;
  });
  if (isOpen.some((open, root) => open && largest[root] === 0)) {
    const feature = 'a flow that has a divergence or crosses a wall in a region where nothing fixes the level of u';
    throw unsupported('velocity', feature, 'Give the region a Dirichlet or Robin side, a positive sigma, or "time".');
  }
  return isOpen.map((_, unknown) =>
    Number(!isOpen[sets.rootOf(unknown)] && largest[sets.rootOf(unknown)] <= weakRowSum),
  );
}

type Scaled = Omit<Drift, 'placement'>;

/**
 * w is the steady state when the walls and σ draw u towards 1, and all that flows in has that value. It is 1 for a flow
 * without divergence. The row sums of A·W are then what the walls and σ supply.
 */
function wellOf(network: Required<Network>, places: Places): Scaled {
  const reactions = divergenceOf(network).map(
    (outflow, unknown) => network.reactions[unknown] + SPRING * Math.max(outflow, 0),
  );
  const withSprings = { ...network, reactions };
  const graph = graphOf(withSprings, Infinity);
  const supplies = sumsOf(withSprings, (conductance, flow) => Math.max(conductance, -flow));
  const losses = sumsOf(network, (conductance, flow) => Math.max(conductance + flow, 0));
  const { profile, factor, excess } = withinRange(equilibriumOf(graph, places, losses, supplies));
  return { columns: profile, graph: scaledRowSums(scaledLinks(graph, profile, 'columns'), () => factor), excess };
}

/** y solves Aᵀy = the positive sums of the columns. It is 1 if no sum is negative. */
function withTrap(network: Required<Network>, places: Places, scaled: Scaled): Scaled {
  const { graph, columns } = scaled;
  const losses = graph.rowSums.slice();
  graph.to.forEach((to, link) => to === NONE && (losses[graph.from[link]] += graph.conductances[link]));
  const supplies = sumsOf(network, (conductance, flow) => conductance + flow).map(
    (sum, unknown) => Math.max(sum, 0) * (columns?.[unknown] ?? 1),
  );
  const transposed = { ...graph, flows: graph.flows!.map((flow) => -flow) };
  const y = equilibriumOf(
    transposed,
    places,
    losses.map((loss) => Math.max(loss, 0)),
    supplies,
  );
  if (spanOf(y) < LEAST_SPAN) return scaled;
  const { profile: rows, excess } = withinRange(y);
  return {
    columns,
    rows,
    graph: scaledRowSums(scaledLinks(graph, rows, 'rows'), (unknown) => rows[unknown]),
    excess: scaled.excess * excess,
  };
}

/** A flow gathers where the sum of a row is negative, and is trapped where that of a column is. */
export function analyseFlow(
  box: BoxMatrix,
  flows: BoxFlows,
  band: (BandRows & { network: Network }) | undefined,
  weakRowSum: number,
): FlowAnalysis {
  const negligible = flows.negligible * 2 ** -flows.exponent;
  const columnSums = reactionsOf(box, flows, band?.network);
  const [divergences, wallFlows] = [0, 1].map(() => new Float64Array(columnSums.length));
  const add = (from: number, to: number, _direction: number, conductance: number, flow: number): void => {
    divergences[from] += flow;
    if (to !== NONE) return void (divergences[to] -= flow);
    columnSums[from] += conductance + flow;
    wallFlows[from] += flow;
  };
  forEachBoxLink(box, flows, add);
  band?.network.flows?.forEach((flow, link) =>
    add(band.network.from[link], band.network.to[link], 0, band.network.conductances[link], flow),
  );
  const gathers = columnSums.some((sum, unknown) => sum + (divergences[unknown] - wallFlows[unknown]) < -negligible);
  const traps = columnSums.some((sum) => sum < -negligible);
  // A region that a flow spreads out of does not float, however weak that is.
  if (!gathers && !traps)
    return { weakRowSum: largestOf(divergences) > negligible ? Math.min(weakRowSum, negligible) : weakRowSum };

  const network = wholeNetwork(box, flows, band?.network);
  const floating = floatingUnknowns(network, negligible, weakRowSum);
  const placement = new Placement(box.grid.cells, band?.extraCells ?? new Uint32Array(0));
  const { spacing, dimension } = box.grid;
  const aspects = spacing.map((side) => side / Math.min(...spacing.slice(0, dimension)));
  const places = { extents: band?.refinement ?? extentsOf(placement), aspects };
  const plain = gathers ? wellOf(network, places) : { graph: graphOf(network, negligible), excess: 1 };
  const scaled = traps ? withTrap(network, places, plain) : plain;
  if (!scaled.columns && !scaled.rows) return { weakRowSum: floating.includes(1) ? weakRowSum : 0 };
  return {
    drift: { ...scaled, placement, graph: scaledRowSums(scaled.graph, (unknown) => 1 - floating[unknown]) },
    weakRowSum: 0,
  };
}
