/** A problem with a body or an interface, by the augmented immersed interface method (Li 1998, 2016). */
import { INSIDE } from '../../geometry/box.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { readValues } from '../../operator/solution.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { readFluxes } from '../../solve/discrete-problem.ts';
import { errorOf, type Exact } from '../../solve/error.ts';
import { hostFields, withOwnCoefficients } from '../../solve/own-fields.ts';
import { wholeGrid, type Request, type Setup } from '../../solve/setup.ts';
import { conductorFluxes } from './conductor-fluxes.ts';
import type { Discretisation } from './discretise.ts';
import { augmentedOperator } from './operator.ts';
import { correctedFluxes, interfaceValues } from './results.ts';
import { constantField, sampleCells } from './sampling.ts';
import { type Answer, solveImmersed } from './solve.ts';
import { restoreLevels } from './weak-sigma.ts';

function exactOf({ geometry, media: { materials } }: Discretisation): Exact | undefined {
  if (!materials.some(({ exact }) => exact)) return undefined;
  const fields = materials.map(({ exact }) => exact ?? constantField('exact', 0));
  const unknown = geometry.cut.sides.map((side) => (materials[side].exact ? 0 : 1));
  return { values: sampleCells(geometry, fields, 'finite'), unknown };
}

export async function setUpImmersed(workspace: Workspace, given: CheckedProblem): Promise<Setup> {
  const kept = await withOwnCoefficients(workspace.stream, given);
  const { problem, onHost } = hostFields(workspace.stream, kept);
  const operator = await augmentedOperator(workspace, problem);
  const { discretisation, discrete, grid } = operator;
  const correctConductors = conductorFluxes(workspace, discretisation);
  let latest: Answer & Pick<Request, 'source'>;
  const readCells = (): Promise<Float64Array> => readValues(workspace.stream, discrete.assembly, latest.solution);
  async function read(): Promise<Float64Array> {
    const cells = await readCells();
    if (discretisation.sigmaFactor > 1) restoreLevels(discretisation, cells);
    if (problem.body) discretisation.geometry.cut.sides.forEach((side, cell) => side === INSIDE && (cells[cell] = NaN));
    return cells;
  }

  return {
    async solve(asked) {
      const request = await onHost(asked);
      const { solution, state, ...result } = await solveImmersed(operator, request).finally(() => (grid.cycles = 0));
      const { source } = request;
      latest = {
        solution,
        state,
        source: source?.kind === 'array' ? { ...source, data: source.data.slice() } : source,
      };
      return result;
    },
    read,
    async readFluxes() {
      const faces = correctedFluxes(discretisation, latest.state, await readFluxes(discrete, latest.solution), false);
      await correctConductors(faces, latest.state, latest.source);
      return faces;
    },
    async readInterface() {
      const surface = interfaceValues(discretisation, latest.state);
      if (discretisation.sigmaFactor > 1) restoreLevels(discretisation, await readCells(), surface);
      return surface;
    },
    async error() {
      const exact = exactOf(discretisation);
      return exact && errorOf(await read(), exact, problem.grid);
    },
    readPatches: async () => [wholeGrid(problem.grid, await read())],
    problem: () => kept,
  };
}
