/** A discrete operator on the GPU, with all that solving it takes. */
import type { Workspace } from '../gpu/runner.ts';
import { GpuVectors } from '../gpu/vectors.ts';
import { slotsOf } from '../multigrid/shape.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import type { BandMatrix } from './band-matrix.ts';
import type { BandRows } from './band-rows.ts';
import { BoxMatrix } from './box-matrix.ts';
import { checkCoefficients, weakRowSumOf, type CellSamples } from './coefficients.ts';
import { extremesOn, type ExtremesOf } from './extremes.ts';
import { Loader } from './loader.ts';
import { FloatingRegions } from './null-space.ts';
import { buildMultigrid, type Multigrid } from './preconditioner.ts';
import { System, type Preconditioner, type SystemParts } from './system.ts';

/** What a scheme makes of a problem. The problem's walls and velocity act on the cells that are not in the band. */
export interface DiscreteOperator {
  readonly cells: CellSamples;
  readonly band?: BandRows;
  /** Norms divide each row by its diagonal, so that small cut cells and a side of small β converge too. */
  readonly weighsRows?: boolean;
}

export interface SolverChoice {
  /** Added to σ. */
  readonly shift: number;
  readonly method: SystemParts['method'];
  /** In place of a cycle on the matrix's own hierarchy. */
  readonly preconditioner?: Preconditioner;
  /** Regions whose row sums are all weak count as floating. `run` then sets their levels. */
  readonly floatsWeakRegions?: boolean;
}

export interface Assembly {
  readonly vectors: GpuVectors;
  readonly box: BoxMatrix;
  readonly band?: BandMatrix;
  /** The band's matrix if there is one, and otherwise the box's. */
  readonly matrix: BoxMatrix | BandMatrix;
  /** For each band row, the reciprocal of its diagonal. */
  readonly bandWeights?: Float64Array;
  /** Each unknown's share of a cell. Absent where each open cell is one whole unknown. */
  readonly volumes?: GPUBuffer;
  readonly extremesOf: ExtremesOf;
  /** Absent if the GPU made the hierarchy alone. */
  readonly multigrid?: Multigrid;
  readonly regions?: FloatingRegions;
  readonly system: System;
  readonly loader: Loader;
  /**
   * The matrix has a mode so slow that the rounding of its own rows moves it, so every answer is refined. A cycle may fall
   * short of an error in it by the factor `unseen`. The warnings are for a solve that fails.
   */
  readonly slowMode?: { readonly unseen: number; readonly warnings: readonly string[] };
}

export async function assemble(
  workspace: Workspace,
  problem: CheckedProblem,
  { cells, band: rows, weighsRows }: DiscreteOperator,
  { shift, method, preconditioner, floatsWeakRegions }: SolverChoice,
): Promise<Assembly> {
  const { stream } = workspace;
  const { grid, solver, velocity } = problem;
  const more = rows || velocity ? await import('./on-demand.ts') : undefined;
  const checked = checkCoefficients(cells, grid, shift);
  const flows = velocity && workspace.untimed(() => new more!.BoxFlows(problem, checked, rows));
  const coefficients = { ...checked, exponent: flows?.exponent ?? checked.exponent };
  const length = slotsOf(grid.cells) + 4 * Math.ceil((rows?.extraCells.length ?? 0) / 4);
  const vectors = new GpuVectors(stream, workspace.pool(length));
  const box = await BoxMatrix.build(stream, vectors, problem, coefficients, flows);
  const band = rows && new more!.BandMatrix(stream, vectors, box, rows, shift);

  const weakRowSum = floatsWeakRegions ? weakRowSumOf(grid, coefficients.beta) * 2 ** -coefficients.exponent : 0;
  const top = await more?.topLevelsOf(stream, box, { band: rows, flows, shift, weakRowSum });
  const { lowOrder, drift } = top ?? {};
  const { volumes, bandWeights, rowWeights } = lowOrder ?? {};
  vectors.rowWeights = weighsRows ? rowWeights! : null;
  box.conserves = drift?.columns !== undefined;
  const levels = lowOrder ?? { refined: [], base: box.operator };
  const multigrid = await buildMultigrid(stream, vectors, levels, solver.cycle, top?.weakRowSum ?? weakRowSum);
  const hasRobinWall = box.walls.some(({ resistance, varies }) => varies || (resistance > 0 && resistance < Infinity));
  const regions = await FloatingRegions.find(stream, vectors, box.operator, multigrid.hierarchy, {
    divided: coefficients.solid !== undefined || band !== undefined,
    volumes,
    mayHaveWeakRowSums: weakRowSum > 0 && (coefficients.sigma.max > 0 || hasRobinWall || band !== undefined),
  });

  const matrix = band ?? box;
  const cycle: Preconditioner = (operands) => multigrid.cycle.apply(operands);
  const parts = { matrix, preconditioner: cycle, regions, method };
  const own = drift ? more!.withDrift(stream, vectors, parts, drift) : parts;
  const system = new System(stream, vectors, {
    ...own,
    estimator: own.preconditioner,
    ...(preconditioner && { preconditioner }),
  });
  const loader = new Loader(workspace, vectors, box, band);
  const extremesOf = extremesOn(stream, vectors, box.operator, volumes);
  const slowMode = drift && more!.slowModeOf(drift);
  return { vectors, box, band, matrix, bandWeights, volumes, extremesOf, multigrid, regions, system, loader, slowMode };
}
