/** The problem on a plain box: no body, interface or refinement. */
import type { Workshop } from '../gpu/runner.ts';
import { GpuVectors } from '../gpu/vectors.ts';
import { slotsOf } from '../multigrid/shape.ts';
import type { CheckedField, CheckedProblem } from '../problem/checked.ts';
import { cellLattice } from '../problem/grid.ts';
import { sample, type Samples } from '../problem/sample.ts';
import { BoxMatrix } from './box-matrix.ts';
import { checkCoefficients } from './coefficients.ts';
import { readFaceFluxes, readSideFluxes, totalFluxes } from './fluxes.ts';
import { Loader } from './loader.ts';
import { Multigrid } from './preconditioner.ts';
import { FloatingRegions } from './regions.ts';
import type { Findings, Request, Setup } from './setup.ts';
import { System } from './system.ts';
import { cellsDownload, download, exportField, readBuffer } from './transfer.ts';
import { guessWarning, imbalanceWarnings } from './warnings.ts';

export async function setUpPlainBox(workshop: Workshop, problem: CheckedProblem): Promise<Setup> {
  const { stream } = workshop;
  const { grid, solver } = problem;
  const samplesOf = (field: CheckedField): Samples | Promise<Samples> =>
    field.kind === 'buffer'
      ? readBuffer(stream, field.buffer, grid.cellCount)
      : workshop.untimed(() => sample(field, cellLattice(grid)));
  const [beta, sigma, solid] = [
    await samplesOf(problem.beta),
    await samplesOf(problem.sigma),
    await samplesOf(problem.solid),
  ];
  const coefficients = checkCoefficients({ beta, sigma, solid }, grid);

  const vectors = new GpuVectors(stream, workshop.pool(slotsOf(grid.cells)));
  const matrix = await BoxMatrix.build(stream, vectors, problem, coefficients);
  const multigrid = await Multigrid.build(stream, vectors, matrix.operator, solver.cycle);
  const divided = coefficients.solid !== undefined;
  const regions = await FloatingRegions.find(stream, vectors, matrix.operator, multigrid.hierarchy, divided);
  const [x, f] = [vectors.wideVector(), vectors.wideVector()];
  const system = new System(stream, vectors, {
    matrix,
    preconditioner: (operands) => multigrid.cycle.apply(operands),
    regions,
    method: solver.krylov === 'auto' ? 'cg' : solver.krylov,
    x,
    f,
  });
  const loader = new Loader(workshop, vectors, matrix);
  const held = () => ({ x, sourceExponent: loader.sourceExponent });

  async function solve({ source = problem.source, guess, tolerance, onProgress }: Request): Promise<Findings> {
    const [measuredSource, measuredGuess] = [await loader.measure(source), guess && (await loader.measure(guess))];
    await loader.loadSource(f, measuredSource);
    const hasGuess = measuredGuess !== undefined && (await loader.loadGuess(x, measuredGuess));
    const { imbalance, ...outcome } = await system.solve({
      tolerance,
      maxIterations: solver.maxIterations,
      hasGuess,
      firstPass:
        solver.cycle === 'full' && !hasGuess
          ? (operands) => multigrid.applyFull(operands, matrix.walls, loader.sourceExponent)
          : undefined,
      onIteration: (iteration, relativeResidual) => onProgress?.({ iteration, relativeResidual }),
    });
    const warnings = imbalanceWarnings(imbalance, regions?.count, loader.sourceExponent, tolerance);
    if (measuredGuess && !hasGuess && outcome.iterations > 0) warnings.push(guessWarning);
    return { ...outcome, warnings, fluxes: totalFluxes(matrix, await readSideFluxes(stream, matrix, held())) };
  }

  return {
    solve,
    read: async () =>
      (await download(stream, [cellsDownload(stream, matrix.operator, x, 2 ** loader.solutionExponent)]))[0],
    readFluxes: () => readFaceFluxes(stream, matrix, held()),
    exact: () => problem.exact && sample(problem.exact, cellLattice(grid)),
    record(source, solution, cycles) {
      loader.record(f, source, x, solution);
      system.recordSteps(cycles);
      exportField(stream, matrix.operator, x, solution, loader.solutionExponent);
    },
  };
}
