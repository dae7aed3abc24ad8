/** What a solution says at the surface and at the walls of special cells, from its values near them. */
import type { DataTime } from '../elliptic/solution.ts';
import type { InterfaceValues, SideValues } from '../elliptic/types.ts';
import { INSIDE, OUTSIDE } from '../geometry/box.ts';
import { IndexTable } from '../geometry/index-table.ts';
import { PatchStencil } from '../geometry/patch-stencil.ts';
import { cellVolume } from '../geometry/surface.ts';
import { bodyOutlets, coupledOutflows } from './discretise-closures.ts';
import { readProbe, type ValueOf } from './discretise-links.ts';
import { bothSides, type Sided } from './discretise-materials.ts';
import type { Discretisation } from './discretise.ts';
import { outflowsOf } from './outlets.ts';

export interface SideResults {
  readonly values: Float64Array;
  /** Along `surface.normals`. It is the scheme's own flux over β and the area. */
  readonly normalDerivatives: Float64Array;
  /** Three numbers for each patch. */
  readonly gradients: Float64Array;
  /** ∫ β ∂u/∂n over the surface, with the same normal. */
  readonly flux: number;
}

/** The special unknowns and all that the probes read, in increasing order, and how to look values of them up. */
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

/** The probe of each patch on each side, for outflow = conductance·(probe − u). Empty inside a body. */
export function patchProbes({ patchSides, probes }: Discretisation, valueOf: ValueOf): Sided<Float64Array> {
  return bothSides((side) => {
    const { unknowns = [], probes: indices = [] } = patchSides[side] ?? {};
    return new Float64Array(unknowns.length).map((_, patch) =>
      readProbe(probes, indices[patch], unknowns[patch], valueOf),
    );
  });
}

/** What enters a body through each of its patches, as the one array of a list; or no array for an interface. */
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
  const { grid, patchSides, surface } = discretisation;
  const probes = patchProbes(discretisation, valueOf);
  const body = bodyOutlets(discretisation);
  const sideOutflows = body
    ? [undefined, outflowsOf(body, discretisation.probes, valueOf, time)]
    : coupledOutflows(discretisation, probes, time);
  return bothSides((side) => {
    const [patchSide, outflows] = [patchSides[side], sideOutflows[side]];
    if (!patchSide || !outflows) return undefined;
    const sign = side === INSIDE || surface.kind === 'body' ? -1 : 1;
    const values = outflows.map((outflow, patch) => probes[side][patch] - outflow / patchSide.conductances[patch]);
    const normalDerivatives = outflows.map((outflow, patch) => (sign * outflow) / patchSide.transfers[patch]);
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
  const stencil = new PatchStencil(cut);
  const { around } = stencil;
  const differences = new Float64Array(around.regions.length);
  const gradients = new Float64Array(3 * values.length);
  for (let patch = 0, at = 0; patch < values.length; patch++, at += 3) {
    stencil.fit(patch, side);
    for (let point = 0; point < around.count; point++) {
      differences[point] = valueOf(numbering.unknownOf(around.regions[point])) - values[patch];
    }
    stencil.gradient(differences, gradients.subarray(at, at + 3));
    let excess = -normalDerivatives[patch];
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
  const { positions, areas } = discretisation.cut.patches;
  return {
    positions: positions.slice(),
    normals: discretisation.surface.normals.slice(),
    areas: areas.slice(),
    ...(results[0][INSIDE] && { inside: sideOf(INSIDE) }),
    outside: sideOf(OUTSIDE),
  };
}
