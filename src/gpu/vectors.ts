/** Linear algebra on vectors of floats. Scalars stay on the GPU too, each in a small buffer, until they are read. */
import { launchedInvocations, runLength, type Launch } from './dispatch.ts';
import { Usage, type Memory } from './memory.ts';
import type { ShaderName } from './shader.ts';
import type { Stream } from './stream.ts';

const SCALAR_USAGE = Usage.storage | Usage.uniform | Usage.copySource | Usage.copyTarget;

/** Numbers times a factor, each as the sum of two floats. */
export function wordsOf(values: ArrayLike<number>, factor = 1): Float32Array<ArrayBuffer> {
  const words = new Float32Array(2 * values.length);
  for (let index = 0; index < values.length; index++) {
    words[2 * index] = values[index] * factor;
    words[2 * index + 1] = values[index] * factor - words[2 * index];
  }
  return words;
}

/** Whether a vector of this length has low words. */
export function isWide(vector: GPUBuffer, length: number): boolean {
  return vector.size >= 8 * length;
}

/** Vectors of one length, allocated when first asked for. They outlive the spaces that borrow them. */
export class VectorPool {
  readonly length: number;
  readonly #memory: Memory;
  readonly #vectors: GPUBuffer[] = [];
  readonly #wideVectors: Record<string, GPUBuffer> = {};

  constructor(memory: Memory, length: number) {
    this.#memory = memory;
    this.length = length;
  }

  at(index: number): GPUBuffer {
    return (this.#vectors[index] ??= this.#memory.allocate('work vector', 4 * this.length));
  }

  /** A wide vector has two words an entry: all the high ones, then all the low ones. */
  wide(name: string): GPUBuffer {
    return (this.#wideVectors[name] ??= this.#memory.allocate(`wide vector ${name}`, 8 * this.length));
  }
}

export class GpuVectors {
  readonly zero: GPUBuffer;
  readonly one: GPUBuffer;
  readonly minusOne: GPUBuffer;
  /** If set, inner products and norms scale each entry by its weight first. */
  rowWeights: GPUBuffer | null = null;
  readonly #stream: Stream;
  readonly #pool: VectorPool;
  readonly #discarded: readonly [GPUBuffer, GPUBuffer];
  readonly #partialSums = new Map<number, GPUBuffer>();
  #borrowed = 0;
  #factors: GPUBuffer | undefined;

  constructor(stream: Stream, pool: VectorPool) {
    this.#stream = stream;
    this.#pool = pool;
    this.zero = this.scalar(0);
    this.one = this.scalar(1);
    this.minusOne = this.scalar(-1);
    this.#discarded = [this.scalar(), this.scalar()];
  }

  get length(): number {
    return this.#pool.length;
  }

  /** The first two vectors, which are free for other work between solves. */
  get scratch(): readonly [GPUBuffer, GPUBuffer] {
    return [this.#pool.at(0), this.#pool.at(1)];
  }

  /** It may hold anything. */
  vector(): GPUBuffer {
    return this.#pool.at(this.#borrowed++);
  }

  /** The one that `vector` will give next. Its owner must not need it between solves. */
  get next(): GPUBuffer {
    return this.#pool.at(this.#borrowed);
  }

  /** All spaces on one pool share the wide vector of each name. */
  wideVector(name: string): GPUBuffer {
    return this.#pool.wide(name);
  }

  scalar(value = 0): GPUBuffer {
    return this.#stream.memory.holding('scalar', Float32Array.of(value), SCALAR_USAGE);
  }

  /** The launch of a kernel that uses vector/run. */
  overQuads(launch: Omit<Launch, 'invocations'>, longestRun?: number): Launch {
    const quads = this.#pool.length / 4;
    const extent = { quads, runLength: runLength(this.#stream.context, quads, longestRun) };
    return { ...launch, resources: { ...launch.resources, extent }, invocations: Math.ceil(quads / extent.runLength) };
  }

  /** Runs a kernel that uses common/partial-sums, and adds them up into `totals`. */
  reduce(kernel: ShaderName, launch: Launch, totals: readonly GPUBuffer[]): void {
    const count = launchedInvocations(this.#stream.context, launch.invocations);
    const partialSums = this.#partialSums.get(count) ?? this.#stream.memory.allocate('partial sums', 8 * count);
    this.#partialSums.set(count, partialSums);
    this.#stream.dispatch(kernel, { ...launch, resources: { ...launch.resources, partialSums } });
    if (totals.length === 0) return;
    const [first, second = this.#discarded[1]] = totals;
    const resources = { params: { count }, partialSums, first, second };
    this.#stream.dispatch('vector/total', { resources, invocations: 1 });
  }

  dot(x: GPUBuffer, y: GPUBuffer, result: GPUBuffer, rowWeights = this.rowWeights): void {
    const bytes = (rowWeights ? 12 : 8) * this.length;
    const launch = { flags: { WEIGHTED: rowWeights !== null }, resources: { x, y, rowWeights }, bytes };
    this.reduce('vector/dot', this.overQuads(launch), [result]);
  }

  blend(y: GPUBuffer, a: GPUBuffer, b: GPUBuffer, x: GPUBuffer): void {
    this.#stream.dispatch('vector/blend', this.overQuads({ resources: { y, a, b, x }, bytes: 12 * this.#pool.length }));
  }

  /** y = x, each entry times its factor. */
  scale(y: GPUBuffer, factors: GPUBuffer, x: GPUBuffer): void {
    this.#stream.dispatch('vector/scale', this.overQuads({ resources: { y, x, factors }, bytes: 12 * this.length }));
  }

  quotient(result: GPUBuffer, factor: GPUBuffer, numerator: GPUBuffer, denominator: GPUBuffer): void {
    this.#stream.dispatch('vector/quotient', { resources: { result, factor, numerator, denominator }, invocations: 1 });
  }

  /** x += α·p for a wide x; and, with `residual`, r −= α·q and its r·r. */
  advance(
    x: GPUBuffer,
    alpha: GPUBuffer,
    p: GPUBuffer,
    residual?: { r: GPUBuffer; q: GPUBuffer; squaredNorm: GPUBuffer },
  ): void {
    const rowWeights = residual ? this.rowWeights : null;
    const launch = this.overQuads({
      flags: { TRACKS_RESIDUAL: residual !== undefined, WEIGHTED: rowWeights !== null },
      resources: { alpha, x, p, rowWeights, r: residual?.r ?? this.#discarded[0], q: residual?.q ?? null },
    });
    this.reduce('vector/advance', launch, residual ? [residual.squaredNorm] : []);
  }

  /** y = a·y + b·x in extended precision, with each entry of x times its weight, wide or not, if those are given. */
  async blendWide(y: GPUBuffer, a: number, b: number, x: GPUBuffer, weights: GPUBuffer | null = null): Promise<void> {
    const factors = (this.#factors ??= this.scalar());
    await this.#stream.write(factors, 0, wordsOf([a, b]));
    const launch = { flags: { HAS_WEIGHTS: weights !== null }, resources: { y, x, weights, factors } };
    this.#stream.dispatch('vector/wide-blend', this.overQuads(launch));
  }

  assign(scalar: GPUBuffer, value: number): Promise<void> {
    return this.#stream.write(scalar, 0, Float32Array.of(value));
  }

  async read(scalars: readonly GPUBuffer[]): Promise<number[]> {
    return [...new Float32Array(await this.#stream.read(scalars.map((buffer) => ({ buffer, bytes: 4 }))))];
  }
}
