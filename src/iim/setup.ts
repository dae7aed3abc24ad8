/** A problem with a body or an interface, by the augmented immersed interface method (Li 1998, 2016). */
import type { Exact } from '../elliptic/error.ts';
import { boxFluxes, totalFluxes } from '../elliptic/fluxes.ts';
import type { Setup } from '../elliptic/setup.ts';
import { plainSolution, readValues } from '../elliptic/solution.ts';
import { read } from '../elliptic/transfer.ts';
import { guessWarning, imbalanceWarnings } from '../elliptic/warnings.ts';
import { INSIDE, OUTSIDE } from '../geometry/box.ts';
import { widestSpacing } from '../geometry/surface-points.ts';
import type { Workshop } from '../gpu/runner.ts';
import { onHost } from '../problem/check-embedded.ts';
import { unsupported } from '../problem/check-values.ts';
import type { CheckedField, CheckedHostField, CheckedProblem } from '../problem/checked.ts';
import { longestSide } from '../problem/grid.ts';
import { discretise, type Discretisation } from './discretise.ts';
import { GridSolver } from './grid-solver.ts';
import { layerModel } from './layer-model.ts';
import { gridMatrix } from './matrix.ts';
import { bodyFlux, correctedFluxes, interfaceValues } from './results.ts';
import { constantField, sampleCells, sampleLimit, sampleGradient } from './sampling.ts';
import { solveAugmented, type SurfaceProblem, type SurfaceSource, type SurfaceState } from './schur.ts';

function surfaceSource({ geometry, media, stiff }: Discretisation, fields: readonly CheckedHostField[]): SurfaceSource {
  const sides = fields.map((field, side) => sampleLimit(geometry, field, side, 'finite'));
  const overBeta = (side: number, point: number): number => sides[side][point] / media.limits[side].beta[point];
  const slopes = stiff ? fields.map((field, side) => sampleGradient(geometry, field, side)) : [];
  return { sides, slopes, jumps: sides[INSIDE].map((_, point) => overBeta(OUTSIDE, point) - overBeta(INSIDE, point)) };
}

function exactOf({ geometry, media: { materials } }: Discretisation): Exact | undefined {
  if (!materials.some(({ exact }) => exact)) return undefined;
  const fields = materials.map(({ exact }) => exact ?? constantField('exact', 0));
  const unknown = geometry.cut.sides.map((side) => (materials[side].exact ? 0 : 1));
  return { values: sampleCells(geometry, fields, 'finite'), unknown };
}

export async function setUpImmersed(workshop: Workshop, problem: CheckedProblem): Promise<Setup> {
  const { stream, untimed } = workshop;
  const { grid, solid } = problem;
  if (solid.kind !== 'constant' || solid.value !== 0) {
    throw unsupported('solid', 'solids with solver.method "iim"', 'Use the method "auto".');
  }
  const isBody = problem.body !== undefined;
  const discretisation = discretise(problem);
  const { geometry, media, condition, rows, fit } = discretisation;
  const matrix = await gridMatrix(workshop, problem, discretisation);
  const solver = await GridSolver.build(stream, matrix, discretisation);
  const { loader } = matrix;
  const unknown = condition.target.slice();
  let state: SurfaceState;
  // The model waits for the first iteration, as a continuous β takes none.
  let model: SurfaceProblem['precondition'] | undefined;
  const precondition = (residual: Float64Array) => (model ??= layerModel(discretisation) ?? ((same) => same))(residual);
  // The first solve answers for the cycles of the setup.
  let unreported = matrix.setupCycles;

  const gridFluxes = (sidesOnly: boolean): Promise<Float64Array[]> =>
    read(stream, boxFluxes(stream, matrix)(plainSolution(matrix)[0], sidesOnly));
  const onBothSides = (field: CheckedField): CheckedHostField[] => [
    isBody ? constantField(field.name, 0) : onHost(field),
    onHost(field),
  ];
  const measure = (name: string, fields: readonly CheckedHostField[], units?: readonly number[]) =>
    loader.measure({ name, cells: untimed(() => sampleCells(geometry, fields, 'finite', units)) });

  return {
    async solve({ source: given, guess, tolerance, onProgress }) {
      solver.cycles = unreported;
      const fields = given ? onBothSides(given) : media.materials.map((material) => material.source);
      const source = untimed(() => surfaceSource(discretisation, fields));
      // A guess says nothing of the augmented unknown, which then goes on from the last solve.
      if (!guess || !unknown.every(Number.isFinite)) unknown.set(condition.target);
      const corrections = rows.corrections(fit.harmonic(condition.jumpsOf(unknown, true)), source.jumps);
      const start = guess && (await measure('guess', onBothSides(guess)));
      const isTaken = await solver.load(await measure('source', fields, media.units), corrections, start);

      const goal = {
        tolerance,
        maxIterations: problem.solver.maxIterations,
        onIteration: (iteration: number, relativeResidual: number) => onProgress?.({ iteration, relativeResidual }),
      };
      const {
        state: last,
        imbalance,
        ...outcome
      } = await solveAugmented(discretisation, solver, { unknown, source, precondition }, goal);
      state = last;
      const sides = await gridFluxes(true);
      const fluxes = totalFluxes(grid, correctedFluxes(discretisation, state, sides, { sidesOnly: true, isBody }));
      if (isBody) fluxes.body = bodyFlux(discretisation, state);
      // The scheme is not conservative, so even a source that balances is left with its truncation error.
      const truncation = Math.max(tolerance, (widestSpacing(geometry.cut.box) / longestSide(grid)) ** 2);
      const warnings = [
        ...discretisation.warnings,
        ...imbalanceWarnings(imbalance, loader.sourceExponent, truncation),
        ...(start && start.largest > 0 && !isTaken ? [guessWarning] : []),
      ];
      unreported = 0;
      return { ...outcome, errorEstimate: NaN, cycles: solver.cycles, warnings, fluxes };
    },
    async read() {
      const values = await readValues(stream, matrix, plainSolution(matrix));
      if (isBody) geometry.cut.sides.forEach((side, cell) => side === INSIDE && (values[cell] = NaN));
      return values;
    },
    readFluxes: async () =>
      correctedFluxes(discretisation, state, await gridFluxes(false), { sidesOnly: false, isBody }),
    readInterface: async () => interfaceValues(discretisation, state, isBody),
    exact: () => exactOf(discretisation),
  };
}
