/** A problem with a body or an interface, by the augmented immersed interface method (Li 1998, 2016). */
import { INSIDE } from '../../geometry/box.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { registerShaders } from '../../gpu/shader.ts';
import { isConverged } from '../../krylov/verdict.ts';
import { valueAt } from '../../operator/coefficients.ts';
import { shaders } from '../../operator/shaders.generated.ts';
import { readValues } from '../../operator/solution.ts';
import type { CheckedField, CheckedProblem } from '../../problem/checked.ts';
import { readFluxes } from '../../solve/discrete-problem.ts';
import { errorOf } from '../../solve/error.ts';
import { run } from '../../solve/run.ts';
import type { Answer, Prepared, Scheme } from '../../solve/scheme.ts';
import { conductorFluxes } from './conductor-fluxes.ts';
import { discretise } from './discretise.ts';
import { GridSolver } from './grid-solver.ts';
import { layerModel } from './layer-model.ts';
import { conductorLosses, gridMatrix } from './matrix.ts';
import { correctedFluxes, interfaceValues } from './results.ts';
import type { AugmentedOperator } from './schur.ts';
import { comparedFluxes, sideFluxes } from './side-fluxes.ts';
import { type Sampled, sourceOf } from './source.ts';
import { type SurfaceState, termsOf } from './state.ts';
import { AugmentedSystem } from './system.ts';
import { levelRoundingWarnings, restoreLevels } from './weak-sigma.ts';

export function immersedScheme(problem: CheckedProblem, workspace: Workspace): Scheme {
  const { stream } = workspace;
  const discretisation = discretise(problem);
  const { geometry, media, rows, condition } = discretisation;
  const { sides } = geometry.cut;
  const correctConductors = conductorFluxes(workspace, discretisation);
  /** g, as the last solve left it. */
  const unknown = condition.target.slice();
  let data: Sampled;
  let latest: { state: SurfaceState; source: CheckedField | undefined };
  let model: AugmentedOperator['precondition'] | undefined;
  // The model is built at its first use, since a continuous β needs no iteration.
  const precondition = (residual: Float64Array) => (model ??= layerModel(discretisation) ?? ((same) => same))(residual);

  async function prepare(): Promise<Prepared> {
    registerShaders(shaders);
    const { assembly, cycles: scalingCycles } = await gridMatrix(workspace, discretisation);
    const grid = new GridSolver(
      stream,
      assembly,
      discretisation,
      await conductorLosses(stream, assembly, discretisation),
    );
    // The first solve reports these.
    let setupCycles = scalingCycles;

    const runAugmented: typeof run = async (discrete, request) => {
      const { source, guess, tolerance } = request;
      data = workspace.untimed(() => sourceOf(discretisation, source));
      const system = new AugmentedSystem({ discretisation, grid, precondition }, data.source, unknown);
      const fluxesOf = comparedFluxes(discretisation, discrete.fluxesOf);
      // With a raised σ the grid solves for another level, so a guess is of no use to it.
      const { solution, warnings, ...result } = await run(
        { ...discrete, fluxesOf, solveAugmented: system.solve.bind(system) },
        { ...request, guess: media.sigmaFactor > 1 ? undefined : guess },
      );
      const state = termsOf(discretisation, unknown, data.source).stateFor(await grid.read(solution[0]));
      latest = { state, source: source?.kind === 'array' ? { ...source, data: source.data.slice() } : source };

      const faces = correctedFluxes(discretisation, state, await readFluxes(discrete, solution, true), true);
      const cells = (): Promise<Float64Array> => readValues(stream, assembly, solution);
      const totals = await sideFluxes(discretisation, faces, state, data, cells);
      if (isConverged(result.reason))
        warnings.push(...totals.warnings, ...(await levelRoundingWarnings(discretisation, cells, tolerance)));
      const cycles = result.cycles + setupCycles;
      setupCycles = 0;
      return { ...result, cycles, solution, warnings, fluxes: totals.fluxes };
    };
    return { assembly, run: runAugmented };
  }

  async function values(answer: Answer): Promise<Float64Array> {
    const cells = await answer.cells();
    if (media.sigmaFactor > 1) restoreLevels(discretisation, cells);
    return problem.body ? cells.map((value, cell) => (sides[cell] === INSIDE ? NaN : value)) : cells;
  }

  return {
    operator: { cells: media.cells, band: media.isPlain ? undefined : rows.matrix },
    warnings: discretisation.warnings,
    prepare,
    source() {
      const cells = new Float64Array(sides.length).map((_, cell) => valueAt(data.cells, cell));
      const { corrections } = termsOf(discretisation, data.source.start, data.source);
      corrections.forEach((term, row) => (cells[rows.cells[row]] += term));
      return { name: 'source', cells };
    },
    solution: (guess) => ({ name: 'guess', cells: guess ? data.guessOf(guess) : 0 }),
    values,
    async fluxes(ofGrid) {
      const faces = correctedFluxes(discretisation, latest.state, ofGrid, false);
      await correctConductors(faces, latest.state, latest.source);
      return faces;
    },
    async interfaceValues(answer) {
      const surface = interfaceValues(discretisation, latest.state);
      if (media.sigmaFactor > 1) restoreLevels(discretisation, await answer.cells(), surface);
      return surface;
    },
    async error(answer) {
      const fields = media.materials.map(({ exact }) => exact);
      if (!fields.some(Boolean)) return undefined;
      const exact = geometry.sampleCells((side) => fields[side], 'finite');
      const unstated = sides.map((side) => (fields[side] ? 0 : 1));
      return errorOf(await values(answer), { values: exact, unknown: unstated }, problem.grid);
    },
  };
}
