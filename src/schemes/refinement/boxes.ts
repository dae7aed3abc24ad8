/** A problem with a velocity, refined boxes or both, and no surface. */
import { shiftOf } from '../../solve/run.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { materialsOf } from '../cut-cell/materials.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedField, CheckedProblem } from '../../problem/checked.ts';
import { assembleNetwork, unitsOf } from './assembly.ts';
import { twoLevelPreconditioner } from './beps.ts';
import { openCells, sampleCells } from './cells.ts';
import { addWallTerms, discretiseCells, sourcesOf } from './discretise.ts';
import { wallOutflowsOf } from './fluxes.ts';
import { Mesh } from './mesh.ts';
import type { Scheme } from './scheme.ts';

export async function boxScheme(workspace: Workspace, problem: CheckedProblem): Promise<Scheme> {
  const materials = materialsOf(problem);
  const cells = openCells(new Mesh(problem.grid, problem.refine?.levels), onHost(problem.solid));
  const network = discretiseCells(problem, materials, cells);
  const shift = shiftOf(problem);
  const units = unitsOf(network, shift);
  const { method, krylov } = problem.solver;
  const beps = method === 'beps' ? await twoLevelPreconditioner(workspace, problem, network, units) : undefined;
  const assembly = await assembleNetwork(workspace, problem, {
    network,
    units,
    shift,
    method: beps?.methodFor(() => assembly) ?? (krylov === 'auto' ? 'fgmres' : krylov),
    floatsWeakRegions: true,
  });

  const valuesOf = (given: CheckedField | undefined, key: 'source' | 'initial', time = 0): Float64Array =>
    sampleCells(cells, (side) => (given ? onHost(given) : materials[side]?.[key]), 'finite', time);
  const fields: Scheme['fields'] = {
    source: (given, time) => ({ name: 'source', cells: sourcesOf(network, valuesOf(given, 'source', time)) }),
    solution: (guess) => ({ name: 'guess', cells: valuesOf(guess, 'initial') }),
  };
  const walls = network.walls.map((wall) => (assembly.carriesThroughWalls ? { ...wall, flows: undefined } : wall));
  return {
    network,
    wallOutflows: (part) => wallOutflowsOf(network, part),
    addOutletTerms: (terms, time, values) =>
      addWallTerms({ walls }, terms, time, values && ((unknown) => values[unknown])),
    materials,
    reported: cells,
    assembly,
    fields,
    innerCycles: beps?.cycles,
  };
}
