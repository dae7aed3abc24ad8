/** A plain box whose coefficients the GPU replaces from a caller's buffers, with no readback. */
import type { Workshop } from '../gpu/runner.ts';
import { GpuVectors } from '../gpu/vectors.ts';
import { Cycle } from '../multigrid/cycle.ts';
import { recordedHierarchy } from '../multigrid/hierarchy.ts';
import type { CheckedField, CheckedProblem } from '../problem/checked.ts';
import type { Assembly } from './assembly.ts';
import type { CellSamples } from './coefficients.ts';
import { extremesOn } from './extremes.ts';
import { Loader } from './loader.ts';
import { OVERCORRECTION, planFor } from './preconditioner.ts';
import { FloatingRegions } from './regions.ts';
import type { CellBuffers } from './setup.ts';
import { System, type MethodName } from './system.ts';
import { GpuWall } from './walls.ts';

const keys = ['beta', 'sigma', 'solid'] as const;
type Key = (typeof keys)[number];

export class RecordedUpdate {
  readonly #workshop: Workshop;
  readonly #problem: CheckedProblem;
  readonly #first: Assembly;
  readonly #samples: CellSamples;
  readonly #method: MethodName;
  /** The latest of each field in the users' layout: one float for a constant. */
  readonly #kept: Record<Key, GPUBuffer>;
  readonly #replaced = new Set<Key>();
  #movable: { assembly: Assembly; storesSink: boolean; refill(): void } | undefined;
  #walls: readonly GpuWall[];

  /** It starts from the samples that the first assembly was made of. */
  constructor(workshop: Workshop, problem: CheckedProblem, first: Assembly, samples: CellSamples, method: MethodName) {
    const keep = (key: Key): GPUBuffer => {
      const values = samples[key];
      return workshop.stream.memory.holding(
        `latest ${key}`,
        new Float32Array(typeof values === 'number' ? [values] : values),
      );
    };
    this.#workshop = workshop;
    this.#problem = problem;
    this.#first = first;
    this.#samples = samples;
    this.#method = method;
    this.#walls = first.box.walls;
    this.#kept = { beta: keep('beta'), sigma: keep('sigma'), solid: keep('solid') };
  }

  /** The fields that have been replaced, as the GPU holds them. */
  get fields(): Partial<Record<Key, CheckedField>> {
    return Object.fromEntries(
      [...this.#replaced].map((name) => [name, { name, kind: 'buffer', buffer: this.#kept[name] }]),
    );
  }

  /** Returns the assembly that later commands must use. */
  record(buffers: CellBuffers): Assembly {
    const { stream } = this.#workshop;
    const count = this.#problem.grid.cellCount;
    for (const key of keys) {
      const input = buffers[key];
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
    const storesSink = this.#varies('sigma') || this.#walls.some((wall) => wall.varies);
    if (this.#movable?.storesSink !== storesSink) this.#movable = { ...this.#assemble(storesSink), storesSink };
    this.#movable.refill();
    return this.#movable.assembly;
  }

  #varies(key: Key): boolean {
    return this.#replaced.has(key) || typeof this.#samples[key] !== 'number';
  }

  #assemble(storesSink: boolean): { assembly: Assembly; refill(): void } {
    const { stream } = this.#workshop;
    const { length } = this.#first.vectors;
    const vectors = new GpuVectors(stream, this.#workshop.pool(length));
    const beta = stream.memory.allocate('coefficient β', 4 * length);
    const sink = stream.memory.allocate('coefficient σ', storesSink ? 8 * length : 0);
    const box = this.#first.box.withArrays(vectors, this.#problem, this.#walls, beta, storesSink ? sink : null);
    const { operator, coefficients, walls } = box;
    const hierarchy = recordedHierarchy(stream, operator, OVERCORRECTION);
    const cycle = new Cycle(stream, hierarchy, {
      ...planFor(operator, this.#problem.solver.cycle),
      leastRevisited: 4096,
    });

    const mayFloat =
      walls.every((wall) => wall.resistance === Infinity) && (storesSink || coefficients.sigma.min === 0);
    const regions = mayFloat
      ? new FloatingRegions(stream, vectors, operator, { count: 1, wholeBox: hierarchy.wholeBox })
      : undefined;
    const system = new System(stream, vectors, {
      matrix: box,
      preconditioner: (operands) => cycle.apply(operands),
      regions,
      method: this.#method,
    });
    const assembly = {
      vectors,
      box,
      regions,
      system,
      extremesOf: extremesOn(stream, vectors, operator),
      loader: new Loader(this.#workshop, vectors, box),
    };

    const refill = (): void => {
      const { beta: givenBeta, sigma: givenSigma, solid: givenSolid } = this.#kept;
      const strides = keys.map((key) => this.#varies(key));
      const params = { strides, betaFactor: 1 / coefficients.betaUnit, sigmaFactor: 2 ** -coefficients.exponent };
      const resources = { shape: operator.uniform, params, givenBeta, givenSigma, givenSolid, beta, sink };
      stream.dispatch(
        'elliptic/take-coefficients',
        vectors.overQuads({ flags: { STORES_SINK: storesSink }, resources }),
      );
      box.addWallsToSink();
      hierarchy.refill();
    };
    return { assembly, refill };
  }
}
