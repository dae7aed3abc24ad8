/**
 * Three ways to close the patches' outflows F = c·(probe − u), each with its matrix and its right-hand side:
 *
 * - `coupled` eliminates u with the problem's own conditions. On an interface, with C = c₀c₁/(c₀ + c₁),
 *   F₀ = C·(probe₀ − probe₁ + [u]) + (F₀ + F₁)·c₀/(c₀ + c₁). On a body, F = c·(a·probe − g)/(a + b·c/transfer).
 * - `dirichlet` is given u on each side.
 * - `neumann` is given F on each side.
 */
import type { FieldValues } from '../elliptic/loader.ts';
import type { DataTime } from '../elliptic/solution.ts';
import { NONE, type Probes, type SpecialRows, WITHIN_CELL } from '../elliptic/special-rows.ts';
import { LinkList } from './discretise-links.ts';
import type { FieldOf, Sided } from './discretise-materials.ts';
import type { PatchSide } from './discretise-patches.ts';
import type { Discretisation } from './discretise.ts';
import { outflowsOf, ZERO, type Outlets } from './outlets.ts';

export type Closure = 'coupled' | 'dirichlet' | 'neumann';

/** An array for each side, with an entry for each patch. A side that is left out counts as 0. */
export type PatchValues = Sided<Float64Array | undefined>;

export type SurfaceData =
  | { readonly closure: 'coupled'; readonly time: number; readonly withoutJump?: boolean }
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

/** The source of the special rows. `addSurfaceTerms` and `addOutletTerms` complete their right-hand side. */
export function sourceTerms(discretisation: Discretisation, time = 0, sourceOf?: FieldOf): Float64Array {
  const { materials, volumes, centroids } = discretisation;
  const terms = centroids.sample(sourceOf ?? ((side) => materials[side]?.source), 'finite', time);
  for (let row = 0; row < terms.length; row++) terms[row] *= volumes[row];
  return terms;
}

/** The patches of a body, with its own condition. */
export function bodyOutlets({ patchSides: [, outside], surface }: Discretisation): Outlets | undefined {
  if (surface.kind !== 'body' || !outside) return undefined;
  const { a, b, values: data } = surface;
  const { unknowns, probes, conductances, transfers } = outside;
  const weights = conductances.map((conductance, patch) =>
    robinWeight(conductance, transfers[patch], a[patch], b[patch]),
  );
  return { direction: WITHIN_CELL, unknowns, weights, a, probes, data };
}

/** Takes from the special rows what u lets out through the walls and a body. Returns `terms`. */
export function addOutletTerms(
  discretisation: Discretisation,
  terms: Float64Array,
  time = 0,
  valueOf = ZERO,
): Float64Array {
  const { numbering, probes, walls } = discretisation;
  for (const outlets of [...walls, bodyOutlets(discretisation) ?? []].flat()) {
    outflowsOf(outlets, probes, valueOf, time).forEach(
      (outflow, link) => (terms[numbering.rowOf(outlets.unknowns[link])] -= outflow),
    );
  }
  return terms;
}

/** Adds the part of each patch's inflow that does not depend on the unknowns, but for a body's own. Returns `terms`. */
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

/** `fieldWith` makes the whole source from that of the special rows, which are `terms` and those of the jumps. */
export function sourceWithJumps(
  discretisation: Discretisation,
  terms: Float64Array,
  time: number,
  fieldWith: (special: Float64Array) => FieldValues,
): FieldValues {
  const field = (withoutJump: boolean): FieldValues =>
    fieldWith(addSurfaceTerms(discretisation, { closure: 'coupled', time, withoutJump }, terms.slice()));
  return { ...field(false), withoutJump: () => field(true) };
}

function givenInflows(discretisation: Discretisation, data: SurfaceData): (Float64Array | undefined)[] {
  if (data.closure === 'neumann') return data.outflows.map((outflows) => outflows?.map((outflow) => -outflow));
  if (data.closure === 'coupled') {
    if (discretisation.surface.kind === 'body') return [];
    const zeros = new Float64Array(discretisation.cut.patches.areas.length);
    return givenInflows(discretisation, {
      closure: 'neumann',
      outflows: coupledOutflows(discretisation, [zeros, zeros], data.time, data.withoutJump),
    });
  }
  return discretisation.patchSides.map((patchSide, side) => {
    const values = data.values[side];
    return values && patchSide?.conductances.map((conductance, patch) => conductance * values[patch]);
  });
}

/** The outflows that meet an interface's conditions, given the value of each side's probe. */
export function coupledOutflows(
  { patchSides, surface }: Discretisation,
  probes: Sided<Float64Array>,
  time: DataTime,
  withoutJump = false,
): PatchValues {
  const [inside, outside] = patchSides;
  if (surface.kind === 'body' || !inside || !outside) return [undefined, undefined];
  const jumps = time === null ? undefined : surface.jumps(time);
  const leaving = (own: PatchSide, other: PatchSide, sign: number): Float64Array =>
    own.conductances.map((conductance, patch) => {
      const share = conductance / (conductance + other.conductances[patch]);
      const drop = probes[0][patch] - probes[1][patch] + (jumps && !withoutJump ? jumps.values[patch] : 0);
      return share * (sign * other.conductances[patch] * drop + (jumps?.outflows[patch] ?? 0));
    });
  return [leaving(inside, outside, 1), leaving(outside, inside, -1)];
}
