/** A problem with a body or an interface, by the augmented immersed interface method (Li 1998, 2016). */
import type { Exact } from '../../solve/error.ts';
import { controlsOf } from '../../solve/controls.ts';
import { readFluxes } from '../../solve/discrete-problem.ts';
import type { Setup } from '../../solve/setup.ts';
import { readValues } from '../../operator/solution.ts';
import { accuracyWarnings, guessWarning, imbalanceWarnings } from '../../solve/warnings.ts';
import { INSIDE } from '../../geometry/box.ts';
import { widestSpacing } from '../../geometry/surface-points.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { refine } from '../../krylov/refine.ts';
import { isConverged } from '../../krylov/verdict.ts';
import { unsupported } from '../../problem/check-values.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { longestSide } from '../../problem/grid.ts';
import { discretise, type Discretisation } from './discretise.ts';
import { GridSolver } from './grid-solver.ts';
import { jobsOf } from './jobs.ts';
import { layerModel } from './layer-model.ts';
import { gridMatrix } from './matrix.ts';
import { type Appraised, AugmentedPasses } from './passes.ts';
import { bodyFlux, correctedFluxes, interfaceValues } from './results.ts';
import { constantField, sampleCells } from './sampling.ts';
import { correctionsOf, solveAugmented, type SurfaceProblem } from './schur.ts';
import { sideFluxes } from './side-fluxes.ts';
import { sourceOf } from './source.ts';

function exactOf({ geometry, media: { materials } }: Discretisation): Exact | undefined {
  if (!materials.some(({ exact }) => exact)) return undefined;
  const fields = materials.map(({ exact }) => exact ?? constantField('exact', 0));
  const unknown = geometry.cut.sides.map((side) => (materials[side].exact ? 0 : 1));
  return { values: sampleCells(geometry, fields, 'finite'), unknown };
}

export async function setUpImmersed(workspace: Workspace, problem: CheckedProblem): Promise<Setup> {
  const { stream, untimed } = workspace;
  const { grid, solid } = problem;
  if (solid.kind !== 'constant' || solid.value !== 0) {
    throw unsupported('solid', 'solids with solver.method "iim"', 'Use the method "auto".');
  }
  const isBody = problem.body !== undefined;
  const discretisation = discretise(problem);
  const { geometry, condition } = discretisation;
  const matrix = await gridMatrix(workspace, problem, discretisation);
  const solver = await GridSolver.build(stream, matrix, discretisation);
  const { loader } = matrix;
  const unknown = condition.target.slice();
  const jobs = await jobsOf(workspace, problem, discretisation, matrix);
  let answer: Appraised;
  // The model waits for the first iteration, as a continuous β takes none.
  let model: SurfaceProblem['precondition'] | undefined;
  const precondition = (residual: Float64Array) => (model ??= layerModel(discretisation) ?? ((same) => same))(residual);
  // The first solve answers for the cycles of the setup.
  let unreported = matrix.setupCycles;

  const faceFluxes = async (sidesOnly: boolean): Promise<Float64Array[]> =>
    correctedFluxes(discretisation, answer.state, await readFluxes(jobs.discrete, answer.parts, sidesOnly), {
      sidesOnly,
      isBody,
    });
  const values = (): Promise<Float64Array> => readValues(stream, matrix, answer.parts);

  return {
    async solve(request) {
      const { guess, tolerance } = request;
      solver.cycles = unreported;
      const { source, cells, guessOf } = untimed(() => sourceOf(discretisation, request.source));
      // A guess says nothing of the augmented unknown, which then goes on from the last solve.
      if (!guess || !unknown.every(Number.isFinite)) unknown.set(condition.target);
      const start = guess && (await loader.measure({ name: 'guess', cells: untimed(() => guessOf(guess)) }));
      const measured = await loader.measure({ name: 'source', cells });
      const isTaken = await solver.load(measured, correctionsOf(discretisation, unknown, source), start);

      const goal = controlsOf(request, problem);
      const task = { unknown, source, cells, precondition, tolerance };
      const first = await solveAugmented(discretisation, solver, task, goal);
      const passes = new AugmentedPasses({ discretisation, grid: solver, ...jobs }, task, first);
      const { verdict, found } = await refine(passes, goal, first.iterations);
      answer = found;

      const sides = await sideFluxes(problem, discretisation, await faceFluxes(true), {
        ...found,
        source,
        cells,
        values,
      });
      const fluxes = isBody ? { ...sides.fluxes, body: bodyFlux(discretisation, found.state) } : sides.fluxes;
      // The scheme is not conservative, so even a source that balances is left with its truncation error.
      const truncation = Math.max(tolerance, (widestSpacing(geometry.cut.box) / longestSide(grid)) ** 2);
      const warnings = [
        ...discretisation.warnings,
        ...imbalanceWarnings(first.imbalance, loader.sourceExponent, truncation),
        ...(start && start.largest > 0 && !isTaken ? [guessWarning] : []),
        ...(isConverged(verdict.reason) ? [...sides.warnings, ...accuracyWarnings(found, tolerance)] : []),
      ];
      unreported = 0;
      return { ...verdict, cycles: solver.cycles, warnings, fluxes };
    },
    async read() {
      const cells = await values();
      if (isBody) geometry.cut.sides.forEach((side, cell) => side === INSIDE && (cells[cell] = NaN));
      return cells;
    },
    readFluxes: () => faceFluxes(false),
    readInterface: async () => interfaceValues(discretisation, answer.state, isBody),
    exact: () => exactOf(discretisation),
  };
}
