/**
 * The transformed systems, which need only scalar multigrid. Since ∇·Δ = Δ∇·, eliminating u leaves a triangular system:
 * a Helmholtz equation for p, the identity for P = −Δw, and a Poisson equation for each component of u. That fails at
 * the walls, where Oosterlee and Gaspar lag a boundary condition by one step. Here one cycle on each scalar equation
 * preconditions the collocated system instead, and the Krylov method takes up the coupling at the walls.
 */
import { assemble } from '../operator/assembly.ts';
import { denseBuffer, exportField, importField } from '../operator/transfer.ts';
import { withOwnPools } from '../gpu/own-pools.ts';
import type { Workspace } from '../gpu/runner.ts';
import { GpuVectors } from '../gpu/vectors.ts';
import { checkProblem } from '../problem/check.ts';
import { axisNames } from '../problem/grid.ts';
import { materialOf } from './coefficients.ts';
import type { Preconditioning } from './multigrid.ts';
import { Operator } from './operator.ts';
import type { Relax } from './blocks.ts';
import { forEachIndex, vanishesOn, type Shape } from './shape.ts';

/** Records one cycle on −βΔ + σ, with the walls of `field`, from `dense` into `dense`. */
async function scalarCycle(
  workspace: Workspace,
  shape: Shape,
  field: number,
  dense: GPUBuffer,
  [beta, sigma]: readonly number[],
): Promise<() => void> {
  const { axes, cells, spacing, problem } = shape;
  const { stream } = workspace;
  const scalar = checkProblem({
    grid: { cells: axes.map((axis) => cells[axis]), max: axes.map((axis) => cells[axis] * spacing[axis]) },
    boundary: Object.fromEntries([
      ...axes.filter((axis) => problem.periodic[axis]).map((axis) => [axisNames[axis], 'periodic']),
      ...problem.walls.map((wall) => [wall.side, vanishesOn(shape, field, wall) ? { dirichlet: 0 } : { neumann: 0 }]),
    ]),
    solver: { cycle: problem.solver.cycle === 'V' ? 'V' : 'W' },
  });
  const apart = withOwnPools(workspace);
  const { vectors, box, multigrid } = await assemble(
    apart,
    scalar,
    { cells: { beta, sigma, solid: 0 } },
    { shift: 0, method: 'none' },
  );
  const [x, b] = vectors.scratch;
  return () => {
    importField(stream, vectors, box.operator, denseBuffer(dense, 0), b, false);
    multigrid!.cycle.apply({ x, b });
    exportField(stream, box.operator, x, dense, -box.coefficients.exponent);
  };
}

/**
 * In a short step only a layer of thickness δ drains, and the level of the pressure is nearly free: no scalar equation
 * sees that. The sum of the fluid rows and capacity/compliance times the volume rows is the outflow, and fixes it.
 */
function levelGuess({ stream, pool }: Workspace, shape: Shape): Relax | undefined {
  const { cells, spacing, dimension, cellCount, problem } = shape;
  const { compliance, capacity, conduction } = materialOf(problem);
  const layer = Math.sqrt(conduction / capacity);
  const drains = problem.pores ? problem.walls.filter(({ pressure }) => pressure) : [];
  const widths = drains.map(({ axis }) => cells[axis] * spacing[axis]);
  if (drains.length === 0 || !(layer < Math.min(...widths) / 4)) return undefined;
  const outflow = drains.reduce(
    (sum, { axis }, side) => sum + (conduction * cellCount) / widths[side] / Math.hypot(spacing[axis] / 2, layer),
    0,
  );
  const uniform = (label: string, onTotal: number, onPore: number): GPUBuffer => {
    const values = new Float32Array(shape.length);
    forEachIndex(cells, (at) => {
      values[shape.slot(dimension, at)] = onTotal;
      values[shape.slot(dimension + 1, at)] = onPore;
    });
    return stream.memory.holding(label, values);
  };
  const weights = uniform('weights of the outflow', capacity / compliance, 1);
  const mode = uniform('level of the pressure', 1 / outflow, 1 / outflow);
  const vectors = new GpuVectors(stream, pool(shape.length));
  const missing = vectors.scalar();
  return ({ x, b }) => {
    vectors.dot(weights, b, missing);
    vectors.blend(x, vectors.zero, missing, mode);
  };
}

export async function buildTransformed(workspace: Workspace, shape: Shape): Promise<Preconditioning> {
  const { dimension, cellCount, problem } = shape;
  const { compliance, capacity, conduction } = materialOf(problem);
  const finest = new Operator(workspace.stream, shape, 0, false);
  const dense = workspace.stream.memory.allocate('one field', 4 * cellCount);
  const correction = (field: number, factor: number, solve?: () => void): Relax => {
    const params = { field, factor };
    return ({ x, b }) => {
      finest.run('saddle/take-field', cellCount, { x, b, dense, params });
      solve?.();
      finest.run('saddle/add-field', cellCount, { x, dense, params });
    };
  };
  const byCycle = async (field: number, coefficients: readonly number[]): Promise<Relax> =>
    correction(field, 1, await scalarCycle(workspace, shape, field, dense, coefficients));

  const momentum: Relax[] = [];
  for (const axis of shape.axes) momentum.push(await byCycle(axis, [1, 0]));
  const fluid = problem.pores ? [await byCycle(dimension + 1, [conduction, capacity])] : [];
  const steps = [...momentum, ...fluid, correction(dimension, 1 / (1 + compliance)), ...momentum];
  const guess = levelGuess(workspace, shape) ?? (({ x }) => workspace.stream.clear(x));
  return {
    finest,
    cyclesEach: steps.length - 1,
    precondition(vectors) {
      guess(vectors);
      for (const step of steps) step(vectors);
    },
  };
}
