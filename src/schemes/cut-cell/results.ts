/** What a solution says at the surface and at the walls of band cells, from its values near them. */
import type { DataTime } from '../../operator/solution.ts';
import type { InterfaceValues, SideValues } from '../../solve/types.ts';
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { IndexTable } from '../../geometry/index-table.ts';
import { PanelStencil } from '../../geometry/panel-stencil.ts';
import { cellVolume } from '../../geometry/surface.ts';
import { bodyOutlets, coupledOutflows } from './closures.ts';
import { readProbe, type ValueOf } from '../../operator/links.ts';
import { bothSides, type Sided } from './materials.ts';
import type { Discretisation } from './discretise.ts';
import { outflowsOf } from '../../operator/outlets.ts';

export interface SideResults {
  readonly values: Float64Array;
  /** Along `surface.normals`. It is the scheme's own flux over β and the area. */
  readonly normalDerivatives: Float64Array;
  /** Three numbers for each panel. */
  readonly gradients: Float64Array;
  /** ∫ β ∂u/∂n over the surface, with the same normal. */
  readonly flux: number;
}

/** The band unknowns and all that the probes read, in increasing order, and how to look values of them up. */
export function nearSurface({ numbering, probes }: Discretisation): {
  unknowns: Uint32Array;
  lookUp(values: ArrayLike<number>): ValueOf;
} {
  const found = new IndexTable(2 * numbering.unknowns.length);
  for (const list of [numbering.unknowns, probes.unknowns])
    for (let at = 0; at < list.length; at++) found.add(list[at]);
  const unknowns = new Uint32Array(found.keys).sort();
  const places = new IndexTable(unknowns.length);
  for (const unknown of unknowns) places.add(unknown);
  return { unknowns, lookUp: (values) => (unknown) => values[places.indexOf(unknown)] };
}

/** The probe of each panel on each side, for outflow = conductance·(probe − u). Empty inside a body. */
export function panelProbes({ panelSides, probes }: Discretisation, valueOf: ValueOf): Sided<Float64Array> {
  return bothSides((side) => {
    const { unknowns = [], probes: indices = [] } = panelSides[side] ?? {};
    return new Float64Array(unknowns.length).map((_, panel) =>
      readProbe(probes, indices[panel], unknowns[panel], valueOf),
    );
  });
}

/** What enters a body through each of its panels, as the one array of a list; or no array for an interface. */
export function bodyFluxes(discretisation: Discretisation, valueOf: ValueOf, time: DataTime): Float64Array[] {
  const body = bodyOutlets(discretisation);
  const volume = cellVolume(discretisation.grid);
  return body ? [outflowsOf(body, discretisation.probes, valueOf, time).map((outflow) => outflow * volume)] : [];
}

/** With the problem's own conditions at `time`. A body has no inside. `valueOf` is asked only for those of `nearSurface`. */
export function surfaceResults(
  discretisation: Discretisation,
  valueOf: ValueOf,
  time: DataTime = 0,
): Sided<SideResults | undefined> {
  const { grid, panelSides, surface } = discretisation;
  const probes = panelProbes(discretisation, valueOf);
  const body = bodyOutlets(discretisation);
  const sideOutflows = body
    ? [undefined, outflowsOf(body, discretisation.probes, valueOf, time)]
    : coupledOutflows(discretisation, probes, time);
  return bothSides((side) => {
    const [panelSide, outflows] = [panelSides[side], sideOutflows[side]];
    if (!panelSide || !outflows) return undefined;
    const sign = side === INSIDE || surface.kind === 'body' ? -1 : 1;
    const values = outflows.map((outflow, panel) => probes[side][panel] - outflow / panelSide.conductances[panel]);
    const normalDerivatives = outflows.map((outflow, panel) => (sign * outflow) / panelSide.transfers[panel]);
    let gradients: Float64Array | undefined;
    return {
      values,
      normalDerivatives,
      flux: sign * cellVolume(grid) * outflows.reduce((sum, outflow) => sum + outflow, 0),
      // The stencils are fitted again, which costs less than keeping three more sets of weights.
      get gradients(): Float64Array {
        return (gradients ??= fitGradients(discretisation, side, valueOf, values, normalDerivatives));
      },
    };
  });
}

function fitGradients(
  discretisation: Discretisation,
  side: number,
  valueOf: ValueOf,
  values: Float64Array,
  normalDerivatives: Float64Array,
): Float64Array {
  const { cut, numbering, surface } = discretisation;
  const stencil = new PanelStencil(cut);
  const { around } = stencil;
  const differences = new Float64Array(around.regions.length);
  const gradients = new Float64Array(3 * values.length);
  for (let panel = 0, at = 0; panel < values.length; panel++, at += 3) {
    stencil.fit(panel, side);
    for (let point = 0; point < around.count; point++) {
      differences[point] = valueOf(numbering.unknownOf(around.regions[point])) - values[panel];
    }
    stencil.gradient(differences, gradients.subarray(at, at + 3));
    let excess = -normalDerivatives[panel];
    for (let axis = 0; axis < 3; axis++) excess += gradients[at + axis] * surface.normals[at + axis];
    for (let axis = 0; axis < 3; axis++) gradients[at + axis] -= excess * surface.normals[at + axis];
  }
  return gradients;
}

/** The sum over the parts of a solution, each with its values near the surface. */
export function interfaceValues(
  discretisation: Discretisation,
  parts: readonly { valueOf: ValueOf; time: DataTime }[],
): InterfaceValues {
  const results = parts.map(({ valueOf, time }) => surfaceResults(discretisation, valueOf, time));
  const sideOf = (side: number): SideValues => {
    const sumOf = (key: keyof SideValues): Float64Array =>
      results.map((sides) => sides[side]![key]).reduce((sum, part) => sum.map((value, at) => value + part[at]));
    return { values: sumOf('values'), normalDerivatives: sumOf('normalDerivatives'), gradients: sumOf('gradients') };
  };
  const { positions, areas } = discretisation.cut.panels;
  return {
    positions: positions.slice(),
    normals: discretisation.surface.normals.slice(),
    areas: areas.slice(),
    ...(results[0][INSIDE] && { inside: sideOf(INSIDE) }),
    outside: sideOf(OUTSIDE),
  };
}
