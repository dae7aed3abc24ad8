/** Moves fields between the users' layout, x fastest, and the solver's vectors. */
import { runLength, type Launch } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import { isWide, type GpuVectors } from '../gpu/vectors.ts';
import type { Operator } from '../multigrid/operator.ts';
import { product } from '../multigrid/shape.ts';
import type { Samples } from '../problem/sample.ts';
import type { NumericArray } from '../problem/types.ts';

/** Values cross in pieces of this many, so that neither side holds a second copy of a large field. */
const CHUNK = 1 << 20;

export interface UploadOptions {
  /** The vector receives the field times this, which is a power of two unless the field is a constant. */
  readonly factor: number;
  /** Cells that receive 0. */
  readonly skip?: Uint8Array;
}

/** Writes each value as the sum of two floats, and returns whether any of them needs the second. */
function split(values: NumericArray, first: number, words: Float32Array[], { factor, skip }: UploadOptions): boolean {
  const [high, low] = words;
  let inexact = false;
  for (let index = 0; index < high.length; index++) {
    const value = skip && skip[first + index] ? 0 : values[first + index] * factor;
    const rounded = Math.fround(value);
    high[index] = rounded;
    low[index] = value - rounded;
    if (value !== rounded) inexact = true;
  }
  return inexact;
}

/** A field in the users' layout on the GPU. `stride` is 0 for a constant. */
export interface DenseField {
  readonly high: GPUBuffer;
  readonly low: GPUBuffer | null;
  readonly stride: number;
  /** The vector receives the field times 2 to this power. */
  readonly exponent: number;
}

/** Puts samples into the scratch vectors, where they are good until the next use of those. */
export async function upload(
  stream: Stream,
  vectors: GpuVectors,
  samples: Samples,
  options: UploadOptions,
): Promise<DenseField> {
  const [high, low] = vectors.scratch;
  const isConstant = typeof samples === 'number' && !options.skip;
  const constant = typeof samples === 'number' ? samples : undefined;
  const count = typeof samples === 'number' ? (options.skip?.length ?? 1) : samples.length;
  const length = Math.min(count, stream.context.tuning.uploadValues ?? CHUNK);
  const repeated = new Float64Array(constant === undefined ? 0 : length).fill(constant ?? 0);
  const words = [new Float32Array(length), new Float32Array(length)];
  let hasLow = false;
  for (let first = 0; first < count; first += length) {
    const piece = words.map((word) => word.subarray(0, count - first));
    const inexact =
      typeof samples === 'number'
        ? split(repeated, 0, piece, { ...options, skip: options.skip?.subarray(first) })
        : split(samples, first, piece, options);
    await stream.write(high, 4 * first, piece[0]);
    if (inexact && !hasLow && first > 0) stream.clear(low);
    hasLow ||= inexact;
    if (hasLow) await stream.write(low, 4 * first, piece[1]);
  }
  return { high, low: hasLow ? low : null, stride: isConstant ? 0 : 1, exponent: 0 };
}

export function denseBuffer(buffer: GPUBuffer, exponent: number): DenseField {
  return { high: buffer, low: null, stride: 1, exponent };
}

/** Fills a vector, with low words if it is `wide`. Cells that are closed in `box` receive 0. */
export function importField(
  stream: Stream,
  vectors: GpuVectors,
  box: Operator,
  { high, low, stride, exponent }: DenseField,
  vector: GPUBuffer,
  wide = true,
): void {
  const flags = { READS_LOW: wide && low !== null, WRITES_LOW: wide };
  const resources = { high, low, vector, dense: { stride, exponent } };
  const bytes = box.passBytes(stride * (low ? 2 : 1) + (wide ? 2 : 1));
  stream.dispatch('operator/import', vectors.overQuads(box.on({ flags, resources, bytes })));
}

/** The largest magnitude that a caller's buffer holds in an open cell: NaN or Infinity if it holds one. */
export async function largestIn(stream: Stream, vectors: GpuVectors, box: Operator, high: GPUBuffer): Promise<number> {
  const [largest] = vectors.scratch;
  stream.clear(largest, 0, 4);
  const resources = { high, largest, dense: { stride: 1, exponent: 0 } };
  stream.dispatch('operator/largest', vectors.overQuads(box.on({ resources, bytes: box.passBytes(1) })));
  return (await vectors.read([largest]))[0];
}

/** The floats of a caller's buffer. */
export async function readBuffer(stream: Stream, input: GPUBuffer, count: number): Promise<Float32Array> {
  const output = stream.memory.allocate('copy of a field', 4 * count);
  try {
    stream.dispatch('vector/copy', { resources: { params: { count }, input, output }, invocations: count });
    return new Float32Array(await stream.read([{ buffer: output, bytes: 4 * count }]));
  } finally {
    stream.memory.free(output);
  }
}

/** Numbers that a kernel writes as pairs of floats. */
export interface Download {
  readonly count: number;
  /** The host multiplies them by this. */
  readonly factor: number;
  /** Writes the numbers from `first` on into `output`, from `firstOutput` on. */
  record(output: GPUBuffer, range: { first: number; count: number; firstOutput: number }): void;
}

/** Downloads share a readback up to this many values, so that several do not take more memory than the largest. */
const SHARED_CHUNK = 2 ** 18;

/** Small downloads share a readback, and a large one takes several. */
export async function download(stream: Stream, downloads: readonly Download[]): Promise<Float64Array[]> {
  const results = downloads.map(({ count }) => new Float64Array(count));
  const counts = downloads.map(({ count }) => count);
  const whole = counts.reduce((sum, count) => sum + count, 0);
  const capacity = Math.min(CHUNK, whole, Math.max(SHARED_CHUNK, ...counts));
  const output = stream.memory.allocate('results', 8 * capacity);
  let pending: { target: Float64Array; factor: number }[] = [];
  let filled = 0;

  async function collect(): Promise<void> {
    const words = new Float32Array(await stream.read([{ buffer: output, bytes: 8 * filled }]));
    let at = 0;
    for (const { target, factor } of pending) {
      for (let index = 0; index < target.length; index++, at += 2) target[index] = (words[at] + words[at + 1]) * factor;
    }
    [pending, filled] = [[], 0];
  }

  try {
    for (const [index, { count: total, factor, record }] of downloads.entries()) {
      for (let first = 0; first < total;) {
        const count = Math.min(total - first, capacity - filled);
        record(output, { first, count, firstOutput: filled });
        pending.push({ target: results[index].subarray(first, first + count), factor });
        first += count;
        filled += count;
        if (filled === capacity) await collect();
      }
    }
    if (filled > 0) await collect();
    return results;
  } finally {
    stream.memory.free(output);
  }
}

/** Some downloads, and what is made of them. */
export interface Readout<Result> {
  readonly downloads: readonly Download[];
  result(arrays: Float64Array[]): Result;
}

/** As one readout, so that they share a readback. */
export function together<const Results extends readonly unknown[]>(readouts: {
  readonly [Index in keyof Results]: Readout<Results[Index]>;
}): Readout<Results> {
  return {
    downloads: readouts.flatMap(({ downloads }) => downloads),
    result: (arrays) =>
      readouts.map(({ downloads, result }) => result(arrays.splice(0, downloads.length))) as unknown as Results,
  };
}

export function mapReadout<From, To>({ downloads, result }: Readout<From>, change: (from: From) => To): Readout<To> {
  return { downloads, result: (arrays) => change(result(arrays)) };
}

export async function read<Result>(stream: Stream, { downloads, result }: Readout<Result>): Promise<Result> {
  return result(await download(stream, downloads));
}

function exportLaunch(
  stream: Stream,
  box: Operator,
  buffers: { vector: GPUBuffer; output: GPUBuffer },
  range: { first: number; count: number; firstOutput: number },
  exponent?: number,
): Launch {
  const params = {
    ...range,
    runLength: runLength(stream.context, range.count),
    exponent: exponent ?? 0,
    isWide: isWide(buffers.vector, box.vectorLength),
  };
  const forHost = exponent === undefined;
  return box.on({
    flags: { FOR_HOST: forHost },
    resources: { ...buffers, params },
    invocations: Math.ceil(range.count / params.runLength),
    bytes: (forHost ? 16 : 8) * range.count,
  });
}

/** A vector's cells times a factor, NaN where they are closed. */
export function cellsOf(stream: Stream, box: Operator, vector: GPUBuffer, factor: number): Readout<Float64Array> {
  const record: Download['record'] = (output, range) =>
    stream.dispatch('operator/export', exportLaunch(stream, box, { vector, output }, range));
  return { downloads: [{ count: product(box.cells), factor, record }], result: ([cells]) => cells };
}

/** Writes a vector times 2^exponent into a caller's buffer. */
export function exportField(
  stream: Stream,
  box: Operator,
  vector: GPUBuffer,
  output: GPUBuffer,
  exponent: number,
): void {
  const range = { first: 0, count: product(box.cells), firstOutput: 0 };
  stream.dispatch('operator/export', exportLaunch(stream, box, { vector, output }, range, exponent));
}
