/**
 * The matrix on the grid, for given jumps. Each side's equation may be scaled freely, so it knows nothing of the
 * contrast. With constant β on each side it is the Laplacian. Otherwise it is not symmetric, and multigrid works on a
 * neighbour of it that is: the plain box with a β that has been made continuous.
 */
import { assemble, type Assembly } from '../../operator/assembly.ts';
import { BoxMatrix } from '../../operator/box-matrix.ts';
import { checkCoefficients, valueAt } from '../../operator/coefficients.ts';
import { Loader } from '../../operator/loader.ts';
import { operandsOf, plainSolution, readValues } from '../../operator/solution.ts';
import { BandMatrix } from '../../operator/band-matrix.ts';
import { type Preconditioner, System } from '../../operator/system.ts';
import { importField, upload } from '../../operator/transfer.ts';
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { withOwnPools } from '../../gpu/own-pools.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { registerShaders } from '../../gpu/shader.ts';
import type { Stream } from '../../gpu/stream.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import type { Samples } from '../../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { meanOf } from './media.ts';
import { constantField } from './sampling.ts';
import { shaders } from './shaders.generated.ts';

/** A preconditioner's coefficients need be no more exact, and may jump by this share. */
const SCALING_TOLERANCE = 1e-3;
const NEGLIGIBLE_JUMP = 0.02;

export interface GridMatrix extends Assembly {
  /** Those that the setup took. */
  readonly setupCycles: number;
}

/** A vector that holds a field: of float32, unless it is `wide`. */
export async function vectorOf(
  stream: Stream,
  { vectors, box }: Assembly,
  label: string,
  samples: Samples,
  { factor = 1, wide = false } = {},
): Promise<GPUBuffer> {
  const vector = stream.memory.allocate(label, (wide ? 8 : 4) * vectors.length);
  importField(stream, vectors, box.operator, await upload(stream, vectors, samples, { factor }), vector, wide);
  return vector;
}

/**
 * The ρ for which ρ·β is continuous. The rows times ρ differ from the symmetric matrix by advection along ∇ log ρ,
 * which is least if log ρ is harmonic on each side.
 */
async function rowScaling(workspace: Workspace, problem: CheckedProblem, { geometry, media, rows }: Discretisation) {
  const { grid, cut } = geometry;
  const { limits, units } = media;
  const jumps = limits[INSIDE].beta.map((beta, point) =>
    Math.log(beta / units[INSIDE] / (limits[OUTSIDE].beta[point] / units[OUTSIDE])),
  );
  const mean = meanOf(jumps);
  let [logs, cycles]: [Float64Array, number] = [new Float64Array(grid.cellCount), 0];
  if (jumps.some((jump) => Math.abs(jump - mean) > NEGLIGIBLE_JUMP)) {
    for (const { row, direction, point, isWall } of rows.crossings) {
      const cell = rows.cells[row];
      const sign = cut.sides[cell] === INSIDE ? -1 : 1;
      if (!isWall) logs[cell] += (sign * (jumps[point] - mean)) / grid.spacing[direction >> 1] ** 2;
    }
    const [zero, one] = [0, 1].map((value) => constantField('boundary', value));
    const insulated = { ...problem, walls: problem.walls.map((wall) => ({ ...wall, a: zero, b: one, value: zero })) };
    const cells = { beta: 1, sigma: 0, solid: 0 };
    const assembly = await assemble(withOwnPools(workspace), insulated, { cells, shift: 0, method: 'cg' });
    const { loader, system } = assembly;
    const operands = operandsOf(assembly);
    await loader.loadSource(operands.f, await loader.measure({ name: 'beta', cells: logs }));
    const controls = { tolerance: SCALING_TOLERANCE, maxIterations: problem.solver.maxIterations, hasGuess: false };
    ({ cycles } = await system.solve(operands, controls));
    logs = await readValues(workspace.stream, assembly, plainSolution(assembly));
  }
  return { factors: logs.map((log, cell) => Math.exp(log - (cut.sides[cell] === INSIDE ? mean : 0))), cycles };
}

export async function gridMatrix(
  workspace: Workspace,
  problem: CheckedProblem,
  discretisation: Discretisation,
): Promise<GridMatrix> {
  const { stream } = workspace;
  const { media, rows } = discretisation;
  const cells = { ...media.cells, solid: 0 };
  if (media.isPlain)
    return { ...(await assemble(workspace, problem, { cells, shift: 0, method: 'cg' })), setupCycles: 0 };

  registerShaders(shaders);
  const { factors, cycles } = await rowScaling(workspace, problem, discretisation);
  const scaled = (samples: Samples): Samples =>
    samples && factors.map((factor, cell) => factor * valueAt(samples, cell));
  const symmetric = await assemble(workspace, problem, {
    cells: { ...cells, beta: scaled(cells.beta), sigma: scaled(cells.sigma) },
    shift: 0,
    method: 'cg',
  });
  const { vectors, multigrid } = symmetric;
  const box = await BoxMatrix.build(stream, vectors, problem, checkCoefficients(cells, problem.grid, 0));
  const special = new BandMatrix(stream, vectors, box, rows.matrix);
  const rescaling = 2 ** (box.coefficients.exponent - symmetric.box.coefficients.exponent);
  const scaling = await vectorOf(stream, symmetric, 'scaling of rows', factors, { factor: rescaling });
  const reciprocals = factors.map((_, cell) => box.coefficients.betaUnit / valueAt(cells.beta, cell));
  vectors.rowWeights = await vectorOf(stream, symmetric, 'weights of rows', reciprocals);

  const y = vectors.vector();
  const preconditioner: Preconditioner = ({ x, b }) => {
    const launch = { resources: { y, x: b, factors: scaling }, bytes: 12 * vectors.length };
    stream.dispatch('iim/scale-rows', vectors.overQuads(launch));
    multigrid!.cycle.apply({ x, b: y });
  };
  const system = new System(stream, vectors, { matrix: special, preconditioner, regions: undefined, method: 'fgmres' });
  return {
    vectors,
    box,
    system,
    extremesOf: symmetric.extremesOf,
    loader: new Loader(workspace, vectors, box),
    lossless: () => special.lossless,
    setupCycles: cycles,
  };
}
