/** A scalar problem's matrix on the GPU, with all that solving it takes. */
import type { Workspace } from '../gpu/runner.ts';
import { GpuVectors } from '../gpu/vectors.ts';
import { slotsOf } from '../multigrid/shape.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import { BoxMatrix } from './box-matrix.ts';
import { checkCoefficients, weakRowSumOf, type CellSamples } from './coefficients.ts';
import { extremesOn, type ExtremesOf } from './extremes.ts';
import { Loader } from './loader.ts';
import type { SpecialBlueprint } from './low-order.ts';
import { Multigrid } from './preconditioner.ts';
import { FloatingRegions } from './null-space.ts';
import type { BandUnknowns } from './band-matrix.ts';
import { System, type MethodName, type Preconditioner, type Residual } from './system.ts';

export interface Blueprint {
  readonly cells: CellSamples;
  /** From `onBox`, which a plain box does not load. */
  readonly special?: SpecialBlueprint;
  /** Added to σ. */
  readonly shift: number;
  readonly method: MethodName;
  /** In place of a cycle on the matrix's own hierarchy. */
  readonly preconditioner?: Preconditioner;
  /** Regions whose row sums are all weak count as floating. `run` then sets their levels. */
  readonly floatsWeakRegions?: boolean;
}

export interface Assembly {
  readonly vectors: GpuVectors;
  readonly box: BoxMatrix;
  readonly special?: BandUnknowns;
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
  /** The matrix with only what its unknowns exchange: no σ, no shift, no walls and no body. By default the box's. */
  readonly lossless?: () => Residual;
  /**
   * The matrix has a mode so slow that the rounding of its own rows moves it, so every answer is refined. A cycle may fall
   * short of an error in it by the factor `unseen`.
   */
  readonly slowMode?: { readonly unseen: number };
}

export async function assemble(workspace: Workspace, problem: CheckedProblem, blueprint: Blueprint): Promise<Assembly> {
  const { stream } = workspace;
  const { grid, solver } = problem;
  const { shift, method } = blueprint;
  const coefficients = checkCoefficients(blueprint.cells, grid, shift);
  const length = slotsOf(grid.cells) + 4 * Math.ceil((blueprint.special?.extras ?? 0) / 4);
  const vectors = new GpuVectors(stream, workspace.pool(length));

  const box = await BoxMatrix.build(stream, vectors, problem, coefficients);
  const { special, lowOrder } = (await blueprint.special?.build(stream, vectors, box, shift)) ?? {};
  vectors.rowWeights = lowOrder?.rowWeights ?? null;
  const weakRowSum = blueprint.floatsWeakRegions
    ? weakRowSumOf(grid, coefficients.beta) * 2 ** -coefficients.exponent
    : 0;
  const multigrid = await Multigrid.build(
    stream,
    vectors,
    lowOrder?.operator ?? box.operator,
    solver.cycle,
    weakRowSum,
  );
  const { volumes, bandWeights } = lowOrder ?? {};
  const hasRobinWall = box.walls.some(({ resistance, varies }) => varies || (resistance > 0 && resistance < Infinity));
  const mayHaveWeakRowSums = weakRowSum > 0 && (coefficients.sigma.max > 0 || hasRobinWall || special !== undefined);
  const regions = await FloatingRegions.find(stream, vectors, box.operator, multigrid.hierarchy, {
    divided: coefficients.solid !== undefined || special !== undefined,
    volumes,
    rowSums: mayHaveWeakRowSums ? 'unknown' : undefined,
  });
  const estimator: Preconditioner = (operands) => multigrid.cycle.apply(operands);
  const { preconditioner = estimator } = blueprint;
  const system = new System(stream, vectors, { matrix: special ?? box, preconditioner, estimator, regions, method });
  const loader = new Loader(workspace, vectors, box, special);
  const extremesOf = extremesOn(stream, vectors, box.operator, volumes);
  return {
    vectors,
    box,
    special,
    bandWeights,
    volumes,
    extremesOf,
    multigrid,
    regions,
    system,
    loader,
    lossless: special && (() => special.lossless),
  };
}
