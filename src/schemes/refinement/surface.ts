/** A body or an interface on the finest level of a composite grid. */
import type { Assembly } from '../../operator/assembly.ts';
import { shiftOf } from '../../solve/run.ts';
import { Selection } from '../../operator/band-matrix.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { wordsOf } from '../../gpu/vectors.ts';
import { addOutletTerms, sourceTerms, sourceWithJumps, bandRows, type Closure } from '../cut-cell/closures.ts';
import type { FieldOf } from '../cut-cell/materials.ts';
import type { ValueOf } from '../../operator/links.ts';
import { bodyFluxes, interfaceValues } from '../cut-cell/results.ts';
import { substructuring } from '../cut-cell/nnis.ts';
import { outflowsOf } from '../../operator/outlets.ts';
import { Subdomains } from '../cut-cell/subdomains.ts';
import { surfaceReader } from '../cut-cell/surface-reader.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedField, CheckedProblem } from '../../problem/checked.ts';
import { assembleNetwork, unitsOf, type NetworkAssembly } from './assembly.ts';
import { NO_SIDE, sampleCells, type Cells } from './cells.ts';
import { addWallTerms, discretiseCells, sourcesOf, type Composite } from './discretise.ts';
import { wallOutflowsOf } from './fluxes.ts';
import { onAnyGrid } from './finest-problem.ts';
import type { Levels } from './mesh.ts';
import type { Scheme } from './scheme.ts';
import { refineSurface, withBandRows, type RefinedSurface } from './surface-network.ts';

function fieldsOf(
  { grid }: CheckedProblem,
  { discretisation, cells, unknownOf }: RefinedSurface,
  ordinary: Composite,
): Scheme['fields'] {
  const { materials, numbering, centroids } = discretisation;
  const either = (given: CheckedField | undefined, key: 'source' | 'initial'): FieldOf => {
    const field = given && onAnyGrid(onHost(given), grid);
    return (side) => materials[side] && (field ?? materials[side][key]);
  };
  const withSpecial = (values: Float64Array, special: Float64Array): Float64Array => {
    numbering.unknowns.forEach((unknown, row) => (values[unknownOf(unknown)] = special[row]));
    return values;
  };
  return {
    source(given, time) {
      const fieldOf = either(given, 'source');
      const values = sourcesOf(ordinary, sampleCells(cells, fieldOf, 'finite', time));
      return sourceWithJumps(discretisation, sourceTerms(discretisation, time, fieldOf), time, (special) => ({
        name: 'source',
        cells: withSpecial(values.slice(), special),
      }));
    },
    solution(guess) {
      const fieldOf = either(guess, 'initial');
      const values = withSpecial(sampleCells(cells, fieldOf, 'finite'), centroids.sample(fieldOf, 'finite'));
      return { name: 'guess', cells: values };
    },
  };
}

/** Lets the methods for surfaces find their rows under the numbers that they know them by. */
function withSelection({ stream }: Workspace, assembly: NetworkAssembly, surface: RefinedSurface): NetworkAssembly {
  const { unknowns } = surface.discretisation.numbering;
  const slot = (unknown: number): number => assembly.storage.slots[surface.unknownOf(unknown)];
  const slots = { slot, of: (some: Uint32Array) => some.map(slot) };
  const rows = new Selection(stream, slots.of(unknowns), assembly.vectors.length);
  const special: Assembly['special'] = {
    slots,
    rows,
    set: (vector, values, factor) => rows.write(vector, wordsOf(values, factor), 'set'),
  };
  const bandWeights = new Float64Array(unknowns).map((unknown) => assembly.rowWeights[surface.unknownOf(unknown)]);
  return { ...assembly, special, bandWeights };
}

function reportedCells({ discretisation: { cut, materials }, cells }: RefinedSurface): Cells {
  const { mesh, nodes, unknowns } = cells;
  const sides = cells.sides.map((_, unknown) => {
    const side = cut.sides[mesh.finestCellAt(nodes[unknown])];
    return materials[side] && unknowns[nodes[unknown]] === unknown ? side : NO_SIDE;
  });
  return { ...cells, sides };
}

/** A refined cell's centre is a corner of its children. It takes the side that the level sets give there, if any child has it. */
function sidesOfNodes({ discretisation: { cut }, cells: { mesh } }: RefinedSurface): Uint8Array {
  const sides = new Uint8Array(mesh.nodeCount);
  for (let node = mesh.nodeCount - 1; node >= 0; node--) {
    const first = mesh.firstChildren[node];
    sides[node] = first === 0 ? cut.sides[mesh.finestCellAt(node)] : sides[first];
    const children = sides.subarray(first, first + 2 ** cut.box.dimension);
    if (first === 0 || children.every((side) => side === sides[node])) continue;
    const centre = mesh.positionsOf([node]);
    const side = [...cut.levelSets.map(({ shape }) => shape.values(centre)[0] < 0), true].indexOf(true);
    if (children.includes(side)) sides[node] = side;
  }
  return sides;
}

export async function surfaceScheme(workspace: Workspace, problem: CheckedProblem, levels: Levels): Promise<Scheme> {
  const surface = refineSurface(problem, levels);
  const { discretisation, cells, unknownOf } = surface;
  const { materials, warnings } = discretisation;
  const ordinary = discretiseCells(problem, materials, cells);
  const units = unitsOf(ordinary, shiftOf(problem));
  const { method, krylov } = problem.solver;
  const network = withBandRows(ordinary, bandRows(discretisation, 'coupled'), surface);
  const closed = async (closure: Closure, shift = 0): Promise<NetworkAssembly> => {
    const isCoupled = closure === 'coupled';
    const assembly = await assembleNetwork(workspace, problem, {
      network: isCoupled ? network : withBandRows(ordinary, bandRows(discretisation, closure), surface),
      units,
      shift: shiftOf(problem) + shift,
      method: isCoupled && krylov !== 'auto' ? krylov : 'fgmres',
      weighsRows: true,
      floatsWeakRegions: isCoupled,
    });
    return method === 'nnis' ? withSelection(workspace, assembly, surface) : assembly;
  };
  const assembly = await closed('coupled');
  const reader = method === 'nnis' && surfaceReader(workspace.stream, discretisation, assembly);
  const sides =
    reader && (await Subdomains.build(workspace, problem, { discretisation, reader, coupled: assembly }, closed));

  let nodeSides: Uint8Array | undefined;
  const lookUp =
    (values: Float64Array): ValueOf =>
    (unknown) =>
      values[unknownOf(unknown)];
  return {
    network,
    wallOutflows: (part) => [
      ...wallOutflowsOf(ordinary, part),
      ...discretisation.walls.map((wall) => ({
        direction: wall.direction,
        unknowns: wall.unknowns.map(unknownOf),
        outflows: outflowsOf(wall, discretisation.probes, lookUp(part.values), part.time),
      })),
    ],
    addOutletTerms(terms, time, values) {
      const { unknowns } = discretisation.numbering;
      addWallTerms(ordinary, terms, time, values && ((unknown) => values[unknown]));
      const special = addOutletTerms(discretisation, new Float64Array(unknowns.length), time, values && lookUp(values));
      special.forEach((term, row) => (terms[unknownOf(unknowns[row])] += term));
    },
    materials,
    reported: reportedCells(surface),
    sideOf: (node) => (nodeSides ??= sidesOfNodes(surface))[node],
    assembly,
    fields: fieldsOf(problem, surface, ordinary),
    outerMethod: sides ? substructuring.bind(undefined, sides) : undefined,
    warnings,
    bodyFluxes: ({ values, time }) => bodyFluxes(discretisation, lookUp(values), time),
    interfaceValues: (parts) =>
      interfaceValues(
        discretisation,
        parts.map(({ values, time }) => ({ valueOf: lookUp(values), time })),
      ),
  };
}
