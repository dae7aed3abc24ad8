/** Cuts a body or an interface on one level of a composite grid, and numbers its unknowns among the leaves. */
import { VcycleError } from '../../errors.ts';
import { cellBeyond } from '../../geometry/box.ts';
import { IndexTable } from '../../geometry/index-table.ts';
import { NONE } from '../../operator/band-rows.ts';
import { maskOf } from '../../operator/coefficients.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedProblem, Grid } from '../../problem/checked.ts';
import { cellLattice, indicesOf } from '../../problem/grid.ts';
import { sample } from '../../problem/sample.ts';
import { discretise, type Discretisation } from '../cut-cell/discretise.ts';
import type { Layout } from '../cut-cell/faces.ts';
import { RegionPoints } from '../cut-cell/materials.ts';
import { leavesOf, NO_SIDE, numberLeaves, sampleNodes, type Leaves } from './leaves.ts';
import { gridsOf, Mesh } from './mesh.ts';
import { onLevel } from './restate.ts';
import { cellsRead, deepestBeside, levelsAround } from './surface-levels.ts';

/** The geometry keeps a few bytes on the host for each of them, and numbers them in 31 bits. */
const MAX_LEVEL_CELLS = 2 ** 28;

export interface RefinedSurface {
  /** On the level `depth`, and numbered as if that covered the box. */
  readonly discretisation: Discretisation;
  readonly depth: number;
  readonly leaves: Leaves;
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

function discretiseOn(problem: CheckedProblem, grid: Grid): Discretisation {
  if (grid.cellCount > MAX_LEVEL_CELLS) {
    const found = `the level of the surface would have ${grid.cellCount} cells over the whole box`;
    throw new VcycleError('too-large', `${found}, and the limit is ${MAX_LEVEL_CELLS}. Use fewer levels.`, {
      field: 'refine',
    });
  }
  const fine = grid === problem.grid ? problem : onLevel(problem, grid);
  const blocked = maskOf(sample(onHost(fine.solid), cellLattice(grid)), grid);
  return discretise(fine, blocked, { baseGrid: problem.grid, betaOf: betaNearSurface });
}

/** The whole surface lies on the level that was asked for, or on that of the finest box that reaches it. */
export function refineSurface(problem: CheckedProblem, depth = problem.refine!.surfaceLevels): RefinedSurface {
  const { levels } = problem.refine!;
  const grids = gridsOf(problem.grid, levels);
  const discretisation = discretiseOn(problem, grids[depth]);
  const read = cellsRead(discretisation);
  const deepest = deepestBeside(read, depth, levels, grids);
  if (deepest > depth) return refineSurface(problem, deepest);

  const { grid, cut, materials, numbering } = discretisation;
  const mesh = new Mesh(problem.grid, levelsAround(read, depth, levels, grids));
  const nodeOf = (cell: number): number => mesh.nodeAt(depth, ...indicesOf(grid.cells, cell));
  const all = leavesOf(mesh);
  const finerSolid = depth < levels.length ? sampleNodes(mesh, all, onHost(problem.solid), 'finite') : [];
  const open = all.filter((node, leaf) => {
    const cell = mesh.cellAt(depth, node);
    const isSolid = mesh.depths[node] > depth ? finerSolid[leaf] : cut.blocked?.[cell];
    return !isSolid && (materials[cut.sides[cell]] !== undefined || numbering.rowOf(cell) >= 0);
  });
  const leaves = numberLeaves(mesh, problem.periodic, open, numbering.extraCells.map(nodeOf));
  const { nodes, unknowns, sides, inBand } = leaves;
  nodes.forEach((node, unknown) => (sides[unknown] ||= cut.sides[mesh.cellAt(depth, node)]));

  // Probes name each cell near the surface many times over, so the tree is searched once for each.
  const known = new Uint32Array(grid.cellCount);
  const firstPiece = nodes.length - numbering.extraCells.length;
  const unknownOf = (unknown: number): number => {
    if (unknown === NONE) return NONE;
    if (unknown >= grid.cellCount) return firstPiece + unknown - grid.cellCount;
    return (known[unknown] ||= unknowns[nodeOf(unknown)] + 1) - 1;
  };
  for (const unknown of numbering.unknowns) sides[unknownOf(unknown)] = NO_SIDE;
  // The box has no β for the cut cells, so it cannot give the rows of their neighbours either.
  const { from, to } = discretisation.faceLinks;
  for (const ends of [numbering.unknowns, from, to])
    for (const end of ends) if (end !== NONE) inBand[unknownOf(end)] = 1;
  return { discretisation, depth, leaves, unknownOf };
}
