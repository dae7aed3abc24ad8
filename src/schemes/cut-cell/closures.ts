/**
 * Three ways to close an interface's outflows F = c·(probe − u), each with its matrix and its right-hand side:
 *
 * - `coupled` eliminates u with the problem's own conditions. With C = c₀c₁/(c₀ + c₁),
 *   F₀ = C·(probe₀ − probe₁ + [u]) + (F₀ + F₁)·c₀/(c₀ + c₁).
 * - `dirichlet` is given u on each side.
 * - `neumann` is given F on each side.
 *
 * Walls and bodies keep their own conditions in all three. Only `coupled` takes a flow through the interface: it adds
 * to the outflow of the side upstream as at a body, and the other side receives that, with the jumps.
 */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import type { DataTime } from '../../operator/solution.ts';
import { NONE, type Probes, type BandRows, WITHIN_CELL } from '../../operator/band-rows.ts';
import { LinkList } from '../../operator/links.ts';
import { bothSides, type Sided } from './materials.ts';
import type { PanelSide } from './panels.ts';
import { diffusedShare, type Interface } from './surface.ts';
import type { Discretisation } from './discretise.ts';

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

/** The side from which the flow crosses a panel, and its `diffusedShare`. */
function upstreamOf({ sides, flows }: Interface, panel: number): { side: number; share: number } {
  const flow = flows?.[panel] ?? 0;
  const side = flow < 0 ? OUTSIDE : INSIDE;
  return { side, share: diffusedShare(sides[side].conductances[panel], Math.abs(flow)) };
}

/** The `dirichlet` and `neumann` matrices hold both sides, which no link joins. */
export function bandRows(discretisation: Discretisation, closure: Closure): BandRows {
  const { numbering, volumes, reactions, faceLinks, interface: between } = discretisation;
  const links = new LinkList(2 * (between?.sides[0].unknowns.length ?? 0), faceLinks);
  if (between && closure === 'dirichlet') {
    for (const { unknowns, conductances, lowOrderConductances, probes } of between.sides) {
      unknowns.forEach((unknown, panel) =>
        links.add(unknown, NONE, WITHIN_CELL, conductances[panel], {
          lowOrder: lowOrderConductances[panel],
          fromProbe: probes[panel],
        }),
      );
    }
  } else if (between && closure === 'coupled') {
    const [inside, outside] = between.sides;
    inside.unknowns.forEach((unknown, panel) => {
      const high = inSeries(inside.conductances[panel], outside.conductances[panel]);
      const { share } = upstreamOf(between, panel);
      links.add(unknown, outside.unknowns[panel], WITHIN_CELL, share * high, {
        lowOrder: inSeries(inside.lowOrderConductances[panel], outside.lowOrderConductances[panel]),
        fromProbe: inside.probes[panel],
        toProbe: outside.probes[panel],
        flow: between.flows?.[panel],
        flowProbeShare: share,
      });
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
    outlets: [...discretisation.walls, ...discretisation.bodies],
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

/** Adds the part of each inflow through the interface that does not depend on the unknowns. Returns `terms`. */
export function addSurfaceTerms(discretisation: Discretisation, data: SurfaceData, terms: Float64Array): Float64Array {
  const { numbering, interface: between } = discretisation;
  if (!between) return terms;
  givenOutflows(between, data).forEach((outflows, side) =>
    outflows?.forEach((outflow, panel) => (terms[numbering.rowOf(between.sides[side].unknowns[panel])] -= outflow)),
  );
  return terms;
}

function givenOutflows(between: Interface, data: SurfaceData): PanelValues {
  if (data.closure === 'neumann') return data.outflows;
  if (data.closure === 'dirichlet') {
    return bothSides((side) => data.values[side]?.map((u, panel) => -between.sides[side].conductances[panel] * u));
  }
  const zeros = new Float64Array(between.sides[0].unknowns.length);
  const outflows = coupledOutflows(between, [zeros, zeros], data.time, data.withoutJump);
  if (!between.flows) return outflows;
  between.jumps(data.time).values.forEach((jump, panel) => {
    const { side, share } = upstreamOf(between, panel);
    outflows[1 - side][panel] += (1 - share) * outflows[side][panel] - between.flows![panel] * jump;
    outflows[side][panel] *= share;
  });
  return outflows;
}

/** The diffusive outflows that meet an interface's conditions, given the value of each side's probe. */
export function coupledOutflows(
  between: Interface,
  probes: Sided<Float64Array>,
  time: DataTime,
  withoutJump = false,
): Sided<Float64Array> {
  const [inside, outside] = between.sides;
  const jumps = time === null ? undefined : between.jumps(time);
  const leaving = (own: PanelSide, other: PanelSide, sign: number): Float64Array =>
    own.conductances.map((conductance, panel) => {
      const share = conductance / (conductance + other.conductances[panel]);
      const drop = probes[0][panel] - probes[1][panel] + (jumps && !withoutJump ? jumps.values[panel] : 0);
      return share * (sign * other.conductances[panel] * drop + (jumps?.outflows[panel] ?? 0));
    });
  return [leaving(inside, outside, 1), leaving(outside, inside, -1)];
}
