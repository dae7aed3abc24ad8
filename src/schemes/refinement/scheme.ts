/** A composite grid: the base grid is the box, and the refined cells and their neighbours are its band. */
import type { BandRows } from '../../operator/band-rows.ts';
import type { FieldValues } from '../../operator/loader.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedField, CheckedProblem } from '../../problem/checked.ts';
import { errorOf } from '../../solve/error.ts';
import type { Answer, Scheme } from '../../solve/scheme.ts';
import { fieldsOf, materialsOf, type Materials } from '../cut-cell/materials.ts';
import { twoLevelMethod } from './beps.ts';
import { compositeOperator, discretiseLeaves } from './discretise.ts';
import { openLeaves, sampleLeaves, type Leaves } from './leaves.ts';
import { Mesh } from './mesh.ts';
import { leafError, nodeValues, patchesOf, type SideOfNode } from './results.ts';

/** A field of the problem, or one that is given in its place, at each unknown. For a source it is times the volume. */
export function leafValues(
  leaves: Leaves,
  materials: Materials,
  band: BandRows,
  key: 'source' | 'initial',
  given?: CheckedField,
  time = 0,
): FieldValues {
  const values = sampleLeaves(leaves, fieldsOf(materials, key, given && onHost(given)), 'finite', time);
  const rows = band.volumes.map((volume, row) => values[band.unknowns[row]] * (key === 'source' ? volume : 1));
  const cells = values
    .subarray(0, leaves.mesh.grids[0].cellCount)
    .map((value, cell) => (leaves.inBand[cell] ? 0 : value));
  return { name: key === 'source' ? key : 'guess', cells, band: rows };
}

/** `reported` has the unknowns that stand for the leaves, each with the side of its centre. */
export function leafResults(
  problem: CheckedProblem,
  materials: Materials,
  reported: Leaves,
  sideOf?: SideOfNode,
): Pick<Scheme, 'values' | 'patches' | 'error'> {
  const { grid, exact } = problem;
  async function unknownsOf(answer: Answer): Promise<Float64Array> {
    const [cells, [{ valueOf }]] = [await answer.cells(), await answer.nearBand()];
    return new Float64Array(reported.nodes.length).map((_, unknown) =>
      unknown < cells.length ? cells[unknown] : valueOf(unknown),
    );
  }
  const means = async (answer: Answer): Promise<Float64Array> => nodeValues(reported, await unknownsOf(answer), sideOf);
  const values = async (answer: Answer): Promise<Float64Array> => (await means(answer)).slice(0, grid.cellCount);
  return {
    values,
    patches: async (answer) => patchesOf(reported.mesh, await means(answer)),
    async error(answer) {
      // An array lies on the base grid, so the solution is compared with it there.
      if (exact?.kind === 'array' && !problem.interface)
        return errorOf(await values(answer), { values: exact.data }, grid);
      if (materials.some((material) => material?.exact))
        return leafError(reported, materials, await unknownsOf(answer), answer.time);
    },
  };
}

export function refinedScheme(problem: CheckedProblem): Scheme {
  const materials = materialsOf(problem);
  const leaves = openLeaves(new Mesh(problem.grid, problem.refine!.levels), problem.periodic, onHost(problem.solid));
  const band = discretiseLeaves(problem, materials, leaves);
  const operator = compositeOperator(problem, materials, leaves, band);
  return {
    operator,
    source: (given, time) => leafValues(leaves, materials, band, 'source', given, time),
    solution: (guess) => leafValues(leaves, materials, band, 'initial', guess),
    prepare:
      problem.solver.method === 'beps'
        ? (workspace, usual) => twoLevelMethod(workspace, problem, { leaves, operator }, usual)
        : undefined,
    ...leafResults(problem, materials, leaves),
  };
}
