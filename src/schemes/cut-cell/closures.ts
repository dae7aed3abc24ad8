/**
 * Three ways to close the panels' outflows F = c·(probe − u), each with its matrix and its right-hand side:
 *
 * - `coupled` eliminates u with the problem's own conditions. On an interface, with C = c₀c₁/(c₀ + c₁),
 *   F₀ = C·(probe₀ − probe₁ + [u]) + (F₀ + F₁)·c₀/(c₀ + c₁). On a body, F = c·(a·probe − g)/(a + b·c/transfer).
 * - `dirichlet` is given u on each side.
 * - `neumann` is given F on each side.
 */
import type { FieldValues } from '../../operator/loader.ts';
import type { DataTime } from '../../operator/solution.ts';
import { NONE, type Probes, type BandRows, WITHIN_CELL } from '../../operator/band-rows.ts';
import { LinkList } from '../../operator/links.ts';
import type { FieldOf, Sided } from './materials.ts';
import type { PanelSide } from './panels.ts';
import type { Discretisation } from './discretise.ts';
import { outflowsOf, ZERO, type Outlets } from '../../operator/outlets.ts';

export type Closure = 'coupled' | 'dirichlet' | 'neumann';

/** An array for each side, with an entry for each panel. A side that is left out counts as 0. */
export type PanelValues = Sided<Float64Array | undefined>;

export type SurfaceData =
  | { readonly closure: 'coupled'; readonly time: number; readonly withoutJump?: boolean }
  | { readonly closure: 'dirichlet'; readonly values: PanelValues }
  | { readonly closure: 'neumann'; readonly outflows: PanelValues };

function inSeries(one: number, other: number): number {
  return one * (other / (one + other));
}

/** c/(a + b·c/transfer): the weight of a·probe − g in a body's outflow. */
function robinWeight(conductance: number, transfer: number, a: number, b: number): number {
  return conductance / (a + b * (conductance / transfer));
}

/** The `dirichlet` and `neumann` matrices hold both sides, which no link joins. */
export function bandRows(discretisation: Discretisation, closure: Closure): BandRows {
  const { numbering, volumes, reactions, faceLinks, panelSides, surface } = discretisation;
  const [inside, outside] = panelSides;
  const links = new LinkList(2 * discretisation.cut.panels.areas.length, faceLinks);
  const addToGivenValue = (side: PanelSide, close: (conductance: number, panel: number) => number): void =>
    side.unknowns.forEach((unknown, panel) => {
      const [high, low] = [close(side.conductances[panel], panel), close(side.lowOrderConductances[panel], panel)];
      links.add(unknown, NONE, WITHIN_CELL, high, low, side.probes[panel]);
    });

  if (closure === 'dirichlet') {
    for (const side of panelSides) if (side) addToGivenValue(side, (conductance) => conductance);
  } else if (closure === 'coupled' && outside && surface.kind === 'body') {
    const { a, b } = surface;
    addToGivenValue(
      outside,
      (conductance, panel) => a[panel] * robinWeight(conductance, outside.transfers[panel], a[panel], b[panel]),
    );
  } else if (closure === 'coupled' && inside && outside) {
    inside.unknowns.forEach((unknown, panel) => {
      const high = inSeries(inside.conductances[panel], outside.conductances[panel]);
      const low = inSeries(inside.lowOrderConductances[panel], outside.lowOrderConductances[panel]);
      links.add(unknown, outside.unknowns[panel], WITHIN_CELL, high, low, inside.probes[panel], outside.probes[panel]);
    });
  }
  const probes =
    closure === 'neumann' ? firstProbes(discretisation.probes, discretisation.faceProbeCount) : discretisation.probes;
  return {
    extraCells: numbering.extraCells,
    unknowns: numbering.unknowns,
    volumes,
    reactions,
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

/** The source of the band rows. `addSurfaceTerms` and `addOutletTerms` complete their right-hand side. */
export function sourceTerms(discretisation: Discretisation, time = 0, sourceOf?: FieldOf): Float64Array {
  const { materials, volumes, centroids } = discretisation;
  const terms = centroids.sample(sourceOf ?? ((side) => materials[side]?.source), 'finite', time);
  for (let row = 0; row < terms.length; row++) terms[row] *= volumes[row];
  return terms;
}

/** The panels of a body, with its own condition. */
export function bodyOutlets({ panelSides: [, outside], surface }: Discretisation): Outlets | undefined {
  if (surface.kind !== 'body' || !outside) return undefined;
  const { a, b, values: data } = surface;
  const { unknowns, probes, conductances, transfers } = outside;
  const weights = conductances.map((conductance, panel) =>
    robinWeight(conductance, transfers[panel], a[panel], b[panel]),
  );
  return { direction: WITHIN_CELL, unknowns, weights, a, probes, data };
}

/** Takes from the band rows what u lets out through the walls and a body. Returns `terms`. */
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

/** Adds the part of each panel's inflow that does not depend on the unknowns, but for a body's own. Returns `terms`. */
export function addSurfaceTerms(discretisation: Discretisation, data: SurfaceData, terms: Float64Array): Float64Array {
  const inflows = givenInflows(discretisation, data);
  discretisation.panelSides.forEach((panelSide, side) => {
    if (panelSide)
      inflows[side]?.forEach(
        (inflow, panel) => (terms[discretisation.numbering.rowOf(panelSide.unknowns[panel])] += inflow),
      );
  });
  return terms;
}

/** `fieldWith` makes the whole source from that of the band rows, which are `terms` and those of the jumps. */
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
    const zeros = new Float64Array(discretisation.cut.panels.areas.length);
    return givenInflows(discretisation, {
      closure: 'neumann',
      outflows: coupledOutflows(discretisation, [zeros, zeros], data.time, data.withoutJump),
    });
  }
  return discretisation.panelSides.map((panelSide, side) => {
    const values = data.values[side];
    return values && panelSide?.conductances.map((conductance, panel) => conductance * values[panel]);
  });
}

/** The outflows that meet an interface's conditions, given the value of each side's probe. */
export function coupledOutflows(
  { panelSides, surface }: Discretisation,
  probes: Sided<Float64Array>,
  time: DataTime,
  withoutJump = false,
): PanelValues {
  const [inside, outside] = panelSides;
  if (surface.kind === 'body' || !inside || !outside) return [undefined, undefined];
  const jumps = time === null ? undefined : surface.jumps(time);
  const leaving = (own: PanelSide, other: PanelSide, sign: number): Float64Array =>
    own.conductances.map((conductance, panel) => {
      const share = conductance / (conductance + other.conductances[panel]);
      const drop = probes[0][panel] - probes[1][panel] + (jumps && !withoutJump ? jumps.values[panel] : 0);
      return share * (sign * other.conductances[panel] * drop + (jumps?.outflows[panel] ?? 0));
    });
  return [leaving(inside, outside, 1), leaving(outside, inside, -1)];
}
