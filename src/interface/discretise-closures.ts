/**
 * Three ways to close the patches' outflows F = c·(probe − u), each with its matrix and its right-hand side:
 *
 * - `coupled` eliminates u with the problem's own conditions. On an interface, with C = c₀c₁/(c₀ + c₁),
 *   F₀ = C·(probe₀ − probe₁ + [u]) + (F₀ + F₁)·c₀/(c₀ + c₁). On a body, F = c·(a·probe − g)/(a + b·c/transfer).
 * - `dirichlet` is given u on each side.
 * - `neumann` is given F on each side.
 */
import { NONE, type Probes, type SpecialRows, WITHIN_CELL } from '../elliptic/special-rows.ts';
import { OUTSIDE } from '../geometry/box.ts';
import { LinkList } from './discretise-links.ts';
import type { FieldOf, Sided } from './discretise-materials.ts';
import type { PatchSide } from './discretise-patches.ts';
import type { Discretisation } from './discretise.ts';

export type Closure = 'coupled' | 'dirichlet' | 'neumann';

/** An array for each side, with an entry for each patch. A side that is left out counts as 0. */
export type PatchValues = Sided<Float64Array | undefined>;

export type SurfaceData =
  | { readonly closure: 'coupled'; readonly time: number }
  | { readonly closure: 'dirichlet'; readonly values: PatchValues }
  | { readonly closure: 'neumann'; readonly outflows: PatchValues };

function inSeries(one: number, other: number): number {
  return one * (other / (one + other));
}

/** c/(a + b·c/transfer): the weight of a·probe − g in a body's outflow. */
function robinWeight(conductance: number, transfer: number, a: number, b: number): number {
  return conductance / (a + b * (conductance / transfer));
}

/** The `dirichlet` and `neumann` matrices hold both sides, which no link joins. */
export function specialRows(discretisation: Discretisation, closure: Closure): SpecialRows {
  const { numbering, volumes, sinks, faceLinks, patchSides, surface } = discretisation;
  const [inside, outside] = patchSides;
  const links = new LinkList(2 * discretisation.cut.patches.areas.length, faceLinks);
  const addToGivenValue = (side: PatchSide, close: (conductance: number, patch: number) => number): void =>
    side.unknowns.forEach((unknown, patch) => {
      const [high, low] = [close(side.conductances[patch], patch), close(side.lowOrderConductances[patch], patch)];
      links.add(unknown, NONE, WITHIN_CELL, high, low, side.probes[patch]);
    });

  if (closure === 'dirichlet') {
    for (const side of patchSides) if (side) addToGivenValue(side, (conductance) => conductance);
  } else if (closure === 'coupled' && outside && surface.kind === 'body') {
    const { a, b } = surface;
    addToGivenValue(
      outside,
      (conductance, patch) => a[patch] * robinWeight(conductance, outside.transfers[patch], a[patch], b[patch]),
    );
  } else if (closure === 'coupled' && inside && outside) {
    inside.unknowns.forEach((unknown, patch) => {
      const high = inSeries(inside.conductances[patch], outside.conductances[patch]);
      const low = inSeries(inside.lowOrderConductances[patch], outside.lowOrderConductances[patch]);
      links.add(unknown, outside.unknowns[patch], WITHIN_CELL, high, low, inside.probes[patch], outside.probes[patch]);
    });
  }
  const probes =
    closure === 'neumann' ? firstProbes(discretisation.probes, discretisation.faceProbeCount) : discretisation.probes;
  return {
    extraCells: numbering.extraCells,
    unknowns: numbering.unknowns,
    volumes,
    sinks,
    links: links.finish(),
    probes,
  };
}

function firstProbes({ anchors, starts, unknowns, weights }: Probes, count: number): Probes {
  return {
    anchors: anchors.subarray(0, count),
    starts: starts.subarray(0, count + 1),
    unknowns: unknowns.subarray(0, starts[count]),
    weights: weights.subarray(0, starts[count]),
  };
}

/** The right-hand side of the special rows, from the source and the walls. `addSurfaceTerms` completes it. */
export function sourceTerms(discretisation: Discretisation, time = 0, sourceOf?: FieldOf): Float64Array {
  const { materials, numbering, volumes, centroids, walls } = discretisation;
  const terms = centroids.sample(sourceOf ?? ((side) => materials[side]?.source), 'finite', time);
  for (let row = 0; row < terms.length; row++) terms[row] *= volumes[row];
  for (const wall of walls)
    wall.inflows(time).forEach((inflow, face) => (terms[numbering.rowOf(wall.unknowns[face])] += inflow));
  return terms;
}

/** Adds the part of each patch's inflow that does not depend on the unknowns. Returns `terms`. */
export function addSurfaceTerms(discretisation: Discretisation, data: SurfaceData, terms: Float64Array): Float64Array {
  const inflows = givenInflows(discretisation, data);
  discretisation.patchSides.forEach((patchSide, side) => {
    if (patchSide)
      inflows[side]?.forEach(
        (inflow, patch) => (terms[discretisation.numbering.rowOf(patchSide.unknowns[patch])] += inflow),
      );
  });
  return terms;
}

function givenInflows(discretisation: Discretisation, data: SurfaceData): (Float64Array | undefined)[] {
  if (data.closure === 'neumann') return data.outflows.map((outflows) => outflows?.map((outflow) => -outflow));
  if (data.closure === 'coupled') {
    const zeros = new Float64Array(discretisation.cut.patches.areas.length);
    return givenInflows(discretisation, {
      closure: 'neumann',
      outflows: coupledOutflows(discretisation, [zeros, zeros], data.time),
    });
  }
  return discretisation.patchSides.map((patchSide, side) => {
    const values = data.values[side];
    return values && patchSide?.conductances.map((conductance, patch) => conductance * values[patch]);
  });
}

/** The outflows that meet the problem's own conditions, given the value of each side's probe. */
export function coupledOutflows(
  { patchSides, surface }: Discretisation,
  probes: Sided<Float64Array>,
  time: number,
): PatchValues {
  const [inside, outside] = patchSides;
  if (surface.kind === 'body') {
    const { a, b } = surface;
    const values = surface.values(time);
    const outflows = outside?.conductances.map((conductance, patch) => {
      const weight = robinWeight(conductance, outside.transfers[patch], a[patch], b[patch]);
      return weight * (a[patch] * probes[OUTSIDE][patch] - values[patch]);
    });
    return [undefined, outflows];
  }
  const jumps = surface.jumps(time);
  const outflowsOf = (own: PatchSide, other: PatchSide, sign: number): Float64Array =>
    own.conductances.map((conductance, patch) => {
      const share = conductance / (conductance + other.conductances[patch]);
      const drop = probes[0][patch] - probes[1][patch] + jumps.values[patch];
      return share * (sign * other.conductances[patch] * drop + jumps.outflows[patch]);
    });
  return inside && outside ? [outflowsOf(inside, outside, 1), outflowsOf(outside, inside, -1)] : [undefined, undefined];
}
