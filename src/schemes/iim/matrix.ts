/**
 * The matrix on the grid, for given jumps. Each side's equation may be scaled freely, so it knows nothing of the
 * contrast. With constant β on each side it is the Laplacian. Otherwise it is not symmetric, and multigrid works on a
 * neighbour of it that is: the plain box with a β that has been made continuous.
 */
import { assemble, type Assembly } from '../../operator/assembly.ts';
import { BoxMatrix } from '../../operator/box-matrix.ts';
import { checkCoefficients, valueAt } from '../../operator/coefficients.ts';
import { extremesOn } from '../../operator/extremes.ts';
import { FloatingRegions } from '../../operator/null-space.ts';
import { Loader } from '../../operator/loader.ts';
import { operandsOf, plainSolution, readValues } from '../../operator/solution.ts';
import { BandMatrix } from '../../operator/band-matrix.ts';
import { type Preconditioner, System } from '../../operator/system.ts';
import { importField, upload } from '../../operator/transfer.ts';
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { cellVolume } from '../../geometry/surface.ts';
import { withOwnPools } from '../../gpu/own-pools.ts';
import type { Workspace } from '../../gpu/runner.ts';
import type { Stream } from '../../gpu/stream.ts';
import type { Samples } from '../../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import type { LossesOf } from './grid-solver.ts';
import { meanOf } from './media.ts';
import { constantField } from './sampling.ts';

/** The scaling serves only the preconditioner, so it is solved for loosely. */
const SCALING_TOLERANCE = 1e-3;
/** A jump in log β that varies by less than this along the surface counts as constant. */
const NEGLIGIBLE_JUMP = 0.02;
const BY_CG = { shift: 0, method: 'cg' } as const;

/** A vector that holds a field: of float32, unless it is `wide`. */
async function vectorOf(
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
async function rowScaling(workspace: Workspace, { problem, geometry, media, rows }: Discretisation) {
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
    const assembly = await assemble(withOwnPools(workspace), insulated, { cells }, BY_CG);
    const { loader, system } = assembly;
    const operands = operandsOf(assembly);
    await loader.loadSource(operands.f, await loader.measure({ name: 'beta', cells: logs }));
    const controls = { tolerance: SCALING_TOLERANCE, maxIterations: problem.solver.maxIterations, hasGuess: false };
    ({ cycles } = await system.solve(operands, controls));
    logs = await readValues(workspace.stream, assembly, plainSolution(assembly));
  }
  return { factors: logs.map((log, cell) => Math.exp(log - (cut.sides[cell] === INSIDE ? mean : 0))), cycles };
}

/** The matrix that is not symmetric. `cycles` are those that building it took. */
async function withIrregularRows(workspace: Workspace, discretisation: Discretisation) {
  const { stream } = workspace;
  const {
    problem,
    media: { cells },
    rows,
  } = discretisation;
  const { factors, cycles } = await rowScaling(workspace, discretisation);
  const scaled = (samples: Samples): Samples =>
    samples && factors.map((factor, cell) => factor * valueAt(samples, cell));
  const symmetric = await assemble(
    workspace,
    problem,
    { cells: { ...cells, beta: scaled(cells.beta), sigma: scaled(cells.sigma) } },
    BY_CG,
  );
  const { vectors, multigrid } = symmetric;
  const box = await BoxMatrix.build(stream, vectors, problem, checkCoefficients(cells, problem.grid, 0));
  const matrix = new BandMatrix(stream, vectors, box, rows.matrix);
  const rescaling = 2 ** (box.coefficients.exponent - symmetric.box.coefficients.exponent);
  const scaling = await vectorOf(stream, symmetric, 'scaling of rows', factors, { factor: rescaling });
  const reciprocals = factors.map((_, cell) => box.coefficients.betaUnit / valueAt(cells.beta, cell));
  vectors.rowWeights = await vectorOf(stream, symmetric, 'weights of rows', reciprocals);

  const y = vectors.vector();
  const preconditioner: Preconditioner = ({ x, b }) => {
    vectors.scale(y, scaling, b);
    multigrid!.cycle.apply({ x, b: y });
  };
  const system = new System(stream, vectors, { matrix, preconditioner, regions: undefined, method: 'fgmres' });
  const loader = new Loader(workspace, vectors, box, matrix);
  return { assembly: { vectors, box, matrix, system, loader, extremesOf: symmetric.extremesOf }, cycles };
}

/** The cells of a body count neither in the range of u nor in its error. */
export async function gridMatrix(
  workspace: Workspace,
  discretisation: Discretisation,
): Promise<{ assembly: Assembly; cycles: number }> {
  const { problem, geometry, media } = discretisation;
  const { assembly, cycles } = media.isPlain
    ? { assembly: await assemble(workspace, problem, { cells: media.cells }, BY_CG), cycles: 0 }
    : await withIrregularRows(workspace, discretisation);
  if (!problem.body) return { assembly, cycles };
  const open = await vectorOf(workspace.stream, assembly, 'open cells', geometry.cut.sides);
  const extremesOf = extremesOn(workspace.stream, assembly.vectors, assembly.box.operator, open);
  return { assembly: { ...assembly, extremesOf }, cycles };
}

export async function conductorLosses(
  stream: Stream,
  assembly: Assembly,
  { balance, geometry, media, labels }: Discretisation,
): Promise<LossesOf> {
  const { vectors, box } = assembly;
  const regions = balance?.regions ?? [];
  if (regions.every(({ reaction }) => reaction === 0)) return async () => new Float64Array(regions.length);
  const entries = new Map(regions.map(({ label }, entry) => [label, entry + 1]));
  const ofCells = Float32Array.from(labels, (label) => entries.get(label) ?? 0);
  const layout = { count: regions.length, labels: await vectorOf(stream, assembly, 'labels of regions', ofCells) };
  const sums = new FloatingRegions(stream, vectors, box.operator, layout);
  const factor = 2 ** -box.coefficients.exponent;
  const sigma = await vectorOf(stream, assembly, 'coefficient σ', media.cells.sigma, { factor, wide: true });
  return async ({ vector, exponent }) => {
    const products = vectors.wideVector('innerF');
    stream.clear(products);
    await vectors.blendWide(products, 1, 1, vector, sigma);
    const unit = (2 ** exponent / factor) * cellVolume(geometry.grid);
    return (await sums.totals(products)).map((total, entry) => total * unit * media.units[regions[entry].side]);
  };
}
