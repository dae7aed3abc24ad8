/** The work on a plain box that needs no help from the host: solves, and new coefficients from a caller's buffers. */
import type { Workspace } from '../gpu/runner.ts';
import { GpuVectors } from '../gpu/vectors.ts';
import { Cycle } from '../multigrid/cycle.ts';
import { recordedHierarchy } from '../multigrid/hierarchy.ts';
import { OVERCORRECTION } from '../multigrid/split-blocks.ts';
import type { CheckedField, CheckedProblem } from '../problem/checked.ts';
import type { Assembly, SolverChoice } from '../operator/assembly.ts';
import type { CellSamples } from '../operator/coefficients.ts';
import { extremesOn } from '../operator/extremes.ts';
import { Loader } from '../operator/loader.ts';
import { planFor } from '../operator/preconditioner.ts';
import { FloatingRegions } from '../operator/null-space.ts';
import { operandsOf, plainSolution, recordRead, type Solution } from '../operator/solution.ts';
import { System } from '../operator/system.ts';
import { readBuffer } from '../operator/transfer.ts';
import { GpuWall } from '../operator/walls.ts';

const keys = ['beta', 'sigma', 'solid'] as const;
type Key = (typeof keys)[number];

export class Recorder {
  /** What later commands must use. */
  assembly: Assembly;
  /** A scalar: the square of the relative residual that the last recorded solve left. */
  readonly squaredResidual: GPUBuffer;
  readonly #workspace: Workspace;
  readonly #problem: CheckedProblem;
  readonly #first: Assembly;
  readonly #samples: CellSamples;
  readonly #method: SolverChoice['method'];
  readonly #onSolution: (solution: Solution) => void;
  /** From the first update on, the latest of each field in the users' layout: one float for a constant. */
  readonly #kept = {} as Record<Key, GPUBuffer>;
  readonly #replaced = new Set<Key>();
  #movable: { storesRowSum: boolean; refill(): void } | undefined;
  #walls: readonly GpuWall[];

  /** It starts from the samples that the first assembly was made of. */
  constructor(
    workspace: Workspace,
    problem: CheckedProblem,
    first: Assembly,
    samples: CellSamples,
    method: SolverChoice['method'],
    onSolution: (solution: Solution) => void,
  ) {
    this.assembly = this.#first = first;
    this.squaredResidual = first.vectors.scalar(NaN);
    this.#workspace = workspace;
    this.#problem = problem;
    this.#samples = samples;
    this.#method = method;
    this.#onSolution = onSolution;
    this.#walls = first.box.walls;
  }

  solve(source: GPUBuffer, target: GPUBuffer, cycles: number): void {
    const { assembly } = this;
    const operands = operandsOf(assembly);
    assembly.loader.record(operands.f, source, operands.x, target);
    assembly.system.recordSteps(operands, cycles, this.squaredResidual);
    const solution = plainSolution(assembly);
    recordRead(this.#workspace.stream, assembly, solution, target);
    this.#onSolution(solution);
  }

  /** σ, if it has been replaced. What is not a positive number counts as 0. */
  async sigma(): Promise<Float32Array | undefined> {
    if (!this.#replaced.has('sigma')) return undefined;
    const values = await readBuffer(this.#workspace.stream, this.#kept.sigma, this.#problem.grid.cellCount);
    return values.map((sigma) => (sigma > 0 && sigma < Infinity ? sigma : 0));
  }

  /** The fields that have been replaced, as the GPU holds them. */
  get fields(): Partial<Record<Key, CheckedField>> {
    return Object.fromEntries(
      [...this.#replaced].map((name) => [name, { name, kind: 'buffer', buffer: this.#kept[name] }]),
    );
  }

  update(buffers: Partial<Record<Key, GPUBuffer>>): void {
    const { stream } = this.#workspace;
    const count = this.#problem.grid.cellCount;
    for (const key of keys) {
      const [input, values] = [buffers[key], this.#samples[key]];
      this.#kept[key] ??= stream.memory.holding(
        `latest ${key}`,
        new Float32Array(typeof values === 'number' ? [values] : values),
      );
      if (!input) continue;
      if (!this.#varies(key)) this.#kept[key] = stream.memory.allocate(`latest ${key}`, 4 * count);
      this.#replaced.add(key);
      stream.dispatch('vector/copy', {
        resources: { params: { count }, input, output: this.#kept[key] },
        invocations: count,
        bytes: 8 * count,
      });
    }
    const { walls, coefficients } = this.#first.box;
    if (buffers.beta && coefficients.wallRatios && this.#walls === walls) {
      // A buffer has no β at the faces, so its walls take that of the cells.
      const ofCells = { ...coefficients, wallRatios: undefined };
      this.#walls = walls.map(({ wall }) => new GpuWall(stream, wall, this.#problem.grid, ofCells));
      this.#movable = undefined;
    }
    const storesRowSum = this.#varies('sigma') || this.#walls.some((wall) => wall.varies);
    if (this.#movable?.storesRowSum !== storesRowSum)
      this.#movable = { refill: this.#assemble(storesRowSum), storesRowSum };
    this.#movable.refill();
  }

  #varies(key: Key): boolean {
    return this.#replaced.has(key) || typeof this.#samples[key] !== 'number';
  }

  /** Replaces the assembly, and returns what fills its coefficients. */
  #assemble(storesRowSum: boolean): () => void {
    const { stream } = this.#workspace;
    const { length } = this.#first.vectors;
    const vectors = new GpuVectors(stream, this.#workspace.pool(length));
    const beta = stream.memory.allocate('coefficient β', 4 * length);
    const rowSum = stream.memory.allocate('coefficient σ', storesRowSum ? 8 * length : 0);
    const box = this.#first.box.withArrays(vectors, this.#problem, this.#walls, beta, storesRowSum ? rowSum : null);
    const { operator, coefficients, walls } = box;
    const hierarchy = recordedHierarchy(stream, operator, OVERCORRECTION);
    const cycle = new Cycle(stream, hierarchy, {
      ...planFor(operator, this.#problem.solver.cycle),
      leastRevisited: 4096,
    });

    const mayFloat =
      walls.every((wall) => wall.resistance === Infinity) && (storesRowSum || coefficients.sigma.min === 0);
    const regions = mayFloat
      ? new FloatingRegions(stream, vectors, operator, { count: 1, wholeBox: hierarchy.wholeBox })
      : undefined;
    const system = new System(stream, vectors, {
      matrix: box,
      preconditioner: (operands) => cycle.apply(operands),
      regions,
      method: this.#method,
    });
    this.assembly = {
      vectors,
      box,
      matrix: box,
      regions,
      system,
      extremesOf: extremesOn(stream, vectors, operator),
      loader: new Loader(this.#workspace, vectors, box),
    };

    return () => {
      const { beta: givenBeta, sigma: givenSigma, solid: givenSolid } = this.#kept;
      const strides = keys.map((key) => this.#varies(key));
      const params = { strides, betaFactor: 1 / coefficients.betaUnit, sigmaFactor: 2 ** -coefficients.exponent };
      const resources = { shape: operator.uniform, params, givenBeta, givenSigma, givenSolid, beta, rowSum };
      stream.dispatch(
        'operator/take-coefficients',
        vectors.overQuads({ flags: { STORES_ROW_SUM: storesRowSum }, resources }),
      );
      box.addWallsToRowSum();
      hierarchy.refill();
    };
  }
}
