/** A body or an interface on a composite grid: the rows of the cut cells join those of the leaves. */
import { joined } from '../../multigrid/graph.ts';
import { product } from '../../multigrid/shape.ts';
import { BandPlacement } from '../../operator/band-layout.ts';
import { NONE, type BandRows } from '../../operator/band-rows.ts';
import { mapLinks } from '../../operator/links.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import type { Scheme } from '../../solve/scheme.ts';
import { bandRows } from '../cut-cell/closures.ts';
import { materialsOf } from '../cut-cell/materials.ts';
import { surfaceScheme } from '../cut-cell/scheme.ts';
import { compositeOperator, discretiseLeaves, innerFaces, type Composite } from './discretise.ts';
import { NO_SIDE, volumesOf, type Leaves } from './leaves.ts';
import { onAnyGrid } from './restate.ts';
import { leafResults, leafValues } from './scheme.ts';
import { refineSurface, type RefinedSurface } from './surface-cells.ts';

/** Puts values for the cut cells' rows, times a factor, among those for all rows of the band. */
type Overwrite = (all: Float64Array, some: Float64Array, factor: number) => Float64Array;

/** The rows of the cut cells are balances over a cell of their level, which is `volume` of one of the box. */
function withCutCells(
  own: Composite,
  cut: BandRows,
  { leaves, unknownOf }: RefinedSurface,
  volume: number,
  overwrite: Overwrite,
): Composite {
  const [probeCount, termCount] = [own.probes.anchors.length, own.probes.unknowns.length];
  const probeOf = (probe: number): number => (probe === NONE ? NONE : probe + probeCount);
  const scaled = (values: Float64Array): Float64Array => values.map((value) => value * volume);
  const { directions, flows } = cut.links;
  const from = cut.links.from.map(unknownOf);
  const added = {
    ...cut.links,
    from,
    to: cut.links.to.map(unknownOf),
    inner: innerFaces(leaves, { from, directions }),
    fromProbes: cut.links.fromProbes.map(probeOf),
    toProbes: cut.links.toProbes.map(probeOf),
    conductances: scaled(cut.links.conductances),
    lowOrderConductances: scaled(cut.links.lowOrderConductances),
    flows: flows && scaled(flows),
  };
  const ownLinks = { ...own.links, flowProbeShares: own.links.flows?.map(() => 0) };
  const outlets = cut.outlets!.map((outlet) => ({
    ...outlet,
    unknowns: outlet.unknowns.map(unknownOf),
    weights: scaled(outlet.weights),
    probes: outlet.probes && Uint32Array.from(outlet.probes, probeOf),
    flows: outlet.flows && scaled(outlet.flows),
  }));
  return {
    ...own,
    volumes: overwrite(own.volumes, cut.volumes, volume),
    reactions: overwrite(own.reactions, cut.reactions, volume),
    links: mapLinks(ownLinks, (values, key) => joined(values, added[key]!)),
    probes: {
      anchors: joined(own.probes.anchors, cut.probes.anchors.map(unknownOf)),
      starts: joined(
        own.probes.starts,
        cut.probes.starts.subarray(1).map((start) => start + termCount),
      ),
      unknowns: joined(own.probes.unknowns, cut.probes.unknowns.map(unknownOf)),
      weights: joined(own.probes.weights, cut.probes.weights),
    },
    outlets: [...own.outlets!, ...outlets],
  };
}

/** Each leaf is reported by its own unknown, unless its centre lies in a body. */
function reportedLeaves({ discretisation: { cut, materials }, depth, leaves }: RefinedSurface): Leaves {
  const { mesh, nodes, unknowns } = leaves;
  const sides = leaves.sides.map((_, unknown) => {
    const side = cut.sides[mesh.cellAt(depth, nodes[unknown])];
    return materials[side] && unknowns[nodes[unknown]] === unknown ? side : NO_SIDE;
  });
  return { ...leaves, sides };
}

/** A refined cell takes the side that the level sets give at its centre, if any child has it. */
function sidesOfNodes({ discretisation: { cut }, depth, leaves: { mesh } }: RefinedSurface): Uint8Array {
  const sides = new Uint8Array(mesh.nodeCount);
  for (let node = mesh.nodeCount - 1; node >= 0; node--) {
    const first = mesh.firstChildren[node];
    sides[node] = first === 0 ? cut.sides[mesh.cellAt(depth, node)] : sides[first];
    if (first === 0) continue;
    const children = sides.subarray(first, first + product(mesh.splits[mesh.depths[node]]));
    if (children.every((side) => side === sides[node])) continue;
    const centre = mesh.positionsOf([node]);
    const side = [...cut.levelSets.map(({ shape }) => shape.values(centre)[0] < 0), true].indexOf(true);
    if (children.includes(side)) sides[node] = side;
  }
  return sides;
}

export function refinedSurfaceScheme(problem: CheckedProblem): Scheme {
  const surface = refineSurface(problem);
  const { discretisation, depth, leaves, unknownOf } = surface;
  const materials = materialsOf(problem);
  const own = discretiseLeaves(problem, materials, leaves);
  const { cells } = compositeOperator(problem, materials, leaves, own);
  const volume = volumesOf(leaves.mesh)[depth];
  const placement = new BandPlacement(problem.grid.cells, own);
  const rows = discretisation.numbering.unknowns.map((unknown) => placement.row(unknownOf(unknown)));
  const overwrite: Overwrite = (all, some, factor) => {
    const values = all.slice();
    rows.forEach((row, at) => (values[row] = some[at] * factor));
    return values;
  };
  let nodeSides: Uint8Array | undefined;
  return {
    ...surfaceScheme(problem, {
      discretisation,
      volume,
      unknownOf,
      operatorOf: (closure) => ({
        cells,
        band: withCutCells(own, bandRows(discretisation, closure), surface, volume, overwrite),
        weighsRows: true,
      }),
      restate: (field) => (depth > 0 ? onAnyGrid(field, problem.grid) : field),
      sampleAround(key, given, time) {
        const values = leafValues(leaves, materials, own, key, given, time);
        return (cut) => ({ ...values, band: overwrite(values.band!, cut, key === 'source' ? volume : 1) });
      },
    }),
    ...leafResults(problem, materials, reportedLeaves(surface), (node) => (nodeSides ??= sidesOfNodes(surface))[node]),
  };
}
