/** The values, derivatives and fluxes of a solution at a surface, from its values near it. */
import type { DataTime, PartValues } from '../../operator/solution.ts';
import type { InterfaceValues, SideValues } from '../../solve/types.ts';
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { PanelStencil } from '../../geometry/panel-stencil.ts';
import { coupledOutflows } from './closures.ts';
import { readProbe, type ValueOf } from '../../operator/links.ts';
import { bothSides, type Sided } from './materials.ts';
import type { Discretisation } from './discretise.ts';
import type { PanelSide } from './panels.ts';
import { turned } from './surface.ts';
import { outflowsOf } from '../../operator/outlets.ts';

function probeValues({ probes: table }: Discretisation, side: PanelSide, valueOf: ValueOf): Float64Array {
  return Float64Array.from(side.unknowns, (unknown, panel) => readProbe(table, side.probes[panel], unknown, valueOf));
}

/** The probe of each panel on each side of the interface, for outflow = conductance·(probe − u). */
export function panelProbes(discretisation: Discretisation, valueOf: ValueOf): Sided<Float64Array> {
  return bothSides((side) => probeValues(discretisation, discretisation.interface!.sides[side], valueOf));
}

/**
 * Inside and outside the interface, or without one outside the body, under the problem's own conditions at `time`.
 * A normal derivative is the scheme's own diffusive flux over β and the area.
 */
export function surfaceResults(
  discretisation: Discretisation,
  valueOf: ValueOf,
  time: DataTime = 0,
): Sided<SideValues | undefined> {
  const { interface: between, bodies } = discretisation;
  const resultsOf = (side: number, panels: PanelSide, outflows: Float64Array): SideValues => {
    const probes = probeValues(discretisation, panels, valueOf);
    const values = outflows.map((outflow, panel) => probes[panel] - outflow / panels.conductances[panel]);
    const slopes = outflows.map((outflow, panel) => ((side === INSIDE ? -1 : 1) * outflow) / panels.transfers[panel]);
    const gradients = fitGradients(discretisation, side, valueOf, values, slopes);
    return { values, normalDerivatives: between ? slopes : turned(slopes), gradients };
  };
  if (!between) {
    const [{ outside, diffusion }] = bodies;
    return [undefined, resultsOf(OUTSIDE, outside, outflowsOf(diffusion, discretisation.probes, valueOf, time))];
  }
  const outflows = coupledOutflows(between, panelProbes(discretisation, valueOf), time);
  return bothSides((side) => resultsOf(side, between.sides[side], outflows[side]));
}

/** The stencils are fitted again, which costs less than keeping three more sets of weights. */
function fitGradients(
  discretisation: Discretisation,
  side: number,
  valueOf: ValueOf,
  values: Float64Array,
  normalDerivatives: Float64Array,
): Float64Array {
  const { cut, numbering } = discretisation;
  const { normals } = cut.panels;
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
    for (let axis = 0; axis < 3; axis++) excess += gradients[at + axis] * normals[at + axis];
    for (let axis = 0; axis < 3; axis++) gradients[at + axis] -= excess * normals[at + axis];
  }
  return gradients;
}

/** The sum over the parts of a solution, each with its values near the surface. */
export function interfaceValues(discretisation: Discretisation, parts: readonly PartValues[]): InterfaceValues {
  const results = parts.map(({ valueOf, time }) => surfaceResults(discretisation, valueOf, time));
  const sideOf = (side: number): SideValues => {
    const sumOf = (key: keyof SideValues): Float64Array =>
      results.map((sides) => sides[side]![key]).reduce((sum, part) => sum.map((value, at) => value + part[at]));
    return { values: sumOf('values'), normalDerivatives: sumOf('normalDerivatives'), gradients: sumOf('gradients') };
  };
  const { positions, normals, areas } = discretisation.cut.panels;
  return {
    positions: positions.slice(),
    normals: discretisation.interface ? normals.slice() : turned(normals),
    areas: areas.slice(),
    ...(results[0][INSIDE] && { inside: sideOf(INSIDE) }),
    outside: sideOf(OUTSIDE),
  };
}
