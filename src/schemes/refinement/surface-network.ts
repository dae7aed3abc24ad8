/** The cut cells of a body or an interface, as rows of a composite grid. */
import { maskOf } from '../../operator/coefficients.ts';
import { NONE, type BandRows } from '../../operator/band-rows.ts';
import { VcycleError } from '../../errors.ts';
import { RegionPoints } from '../cut-cell/materials.ts';
import type { Layout } from '../cut-cell/faces.ts';
import { discretise, type Discretisation } from '../cut-cell/discretise.ts';
import { cellBeyond } from '../../geometry/box.ts';
import { IndexTable } from '../../geometry/index-table.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { indicesOf, cellLattice } from '../../problem/grid.ts';
import { sample } from '../../problem/sample.ts';
import { leavesOf, NO_SIDE, numberCells, type Cells } from './cells.ts';
import { onFinest } from './finest-problem.ts';
import { Mesh, refinedGrid, type Levels } from './mesh.ts';
import { joined, type Network } from './network.ts';
import { levelsAround } from './surface-levels.ts';

/** The geometry keeps a few bytes on the host for each of them, and numbers them in 31 bits. */
const MAX_FINEST_CELLS = 2 ** 28;

export interface RefinedSurface {
  /** On the finest level, and numbered as if that covered the box. */
  readonly discretisation: Discretisation;
  readonly cells: Cells;
  /** From the discretisation's numbers to those of the composite grid. */
  unknownOf(unknown: number): number;
}

/** β in the cells that a plain face of a band cell can reach: those cells and their neighbours. */
function betaNearSurface({ grid, cut, materials, numbering }: Layout): (cell: number) => number {
  const constants = materials.map((material) => (material?.beta.kind === 'constant' ? material.beta.value : NaN));
  if (materials.every((material) => !material || material.beta.kind === 'constant')) {
    return (cell) => constants[cut.sides[cell]];
  }
  const near = new IndexTable(4 * numbering.unknowns.length);
  for (const cell of numbering.unknowns.filter((unknown) => unknown < grid.cellCount)) {
    near.add(cell);
    for (let direction = 0; direction < 2 * grid.dimension; direction++) {
      const other = cellBeyond(cut.box, cell, direction);
      if (other >= 0 && !cut.blocked?.[other]) near.add(other);
    }
  }
  const regions = Int32Array.from(near.keys, (cell) => ~cell);
  const centres = new RegionPoints(cut, grid, regions, new Float64Array(3 * regions.length));
  const betas = centres.sample((side) => materials[side]?.beta, 'positive');
  return (cell) => betas[near.indexOf(cell)];
}

export function refineSurface(problem: CheckedProblem, levels: Levels): RefinedSurface {
  const finest = refinedGrid(problem.grid, 2 ** levels.length);
  if (finest.cellCount > MAX_FINEST_CELLS) {
    const found = `the finest level would have ${finest.cellCount} cells over the whole box`;
    const message = `${found}, and the limit is ${MAX_FINEST_CELLS}. Use fewer levels.`;
    throw new VcycleError('too-large', message, { field: 'refine' });
  }
  const fine = onFinest(problem, finest);
  const blocked = maskOf(sample(onHost(fine.solid), cellLattice(finest)), finest);
  const discretisation = discretise(fine, blocked, { shapeGrid: problem.grid, betaOf: betaNearSurface });
  const { cut, materials, numbering } = discretisation;
  const mesh = new Mesh(problem.grid, levelsAround(discretisation, levels));
  const nodeOf = (cell: number): number => mesh.nodeAt(levels.length, ...indicesOf(finest.cells, cell));

  const open = leavesOf(mesh).filter((node) => {
    const cell = mesh.finestCellAt(node);
    return !blocked?.[cell] && (materials[cut.sides[cell]] !== undefined || numbering.rowOf(cell) >= 0);
  });
  const cells = numberCells(mesh, open, numbering.extraCells.map(nodeOf));
  cells.nodes.forEach((node, unknown) => (cells.sides[unknown] = cut.sides[mesh.finestCellAt(node)]));

  // Probes name each cell near the surface many times over, so the tree is searched once for each.
  const known = new Uint32Array(finest.cellCount);
  const unknownOf = (unknown: number): number => {
    if (unknown === NONE) return NONE;
    if (unknown >= finest.cellCount) return open.length + unknown - finest.cellCount;
    return (known[unknown] ||= cells.unknowns[nodeOf(unknown)] + 1) - 1;
  };
  for (const unknown of numbering.unknowns) cells.sides[unknownOf(unknown)] = NO_SIDE;
  return { discretisation, cells, unknownOf };
}

/** The network of the ordinary cells, completed by the band rows. */
export function withBandRows(ordinary: Network, special: BandRows, { unknownOf }: RefinedSurface): Network {
  const [volumes, reactions] = [ordinary.volumes.slice(), ordinary.reactions.slice()];
  special.unknowns.forEach((unknown, row) => {
    volumes[unknownOf(unknown)] = special.volumes[row];
    reactions[unknownOf(unknown)] = special.reactions[row];
  });
  const [own, more] = [ordinary.links, special.links];
  const [probeCount, termCount] = [ordinary.probes.anchors.length, ordinary.probes.unknowns.length];
  const renumbered = (probe: number): number => (probe === NONE ? NONE : probe + probeCount);
  const links = {
    from: joined(own.from, more.from.map(unknownOf)),
    to: joined(own.to, more.to.map(unknownOf)),
    directions: joined(own.directions, more.directions),
    fromProbes: joined(own.fromProbes, more.fromProbes.map(renumbered)),
    toProbes: joined(own.toProbes, more.toProbes.map(renumbered)),
    conductances: joined(own.conductances, more.conductances),
    lowOrderConductances: joined(own.lowOrderConductances, more.lowOrderConductances),
    flows: joined(own.flows, new Float64Array(more.from.length)),
    shares: joined(own.shares, new Float32Array(more.from.length).fill(1)),
  };
  const probes = {
    anchors: joined(ordinary.probes.anchors, special.probes.anchors.map(unknownOf)),
    starts: joined(
      ordinary.probes.starts,
      special.probes.starts.subarray(1).map((start) => start + termCount),
    ),
    unknowns: joined(ordinary.probes.unknowns, special.probes.unknowns),
    weights: joined(ordinary.probes.weights, special.probes.weights),
  };
  const { unknowns } = probes;
  for (let term = termCount; term < unknowns.length; term++) unknowns[term] = unknownOf(unknowns[term]);
  return { cells: ordinary.cells, volumes, reactions, links, probes };
}
