/** Floating regions: connected sets of cells with no sink. On each the solution is free by a constant. */
import type { Launch } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import type { GpuVectors } from '../gpu/vectors.ts';
import { labelRegions, type Hierarchy } from '../multigrid/hierarchy.ts';
import type { Operator } from '../multigrid/operator.ts';
import type { NullSpace, RemovedMeans } from './system.ts';

/** As in shaders/elliptic/accumulator.wgsl and region-means.wgsl. */
const ACCUMULATOR_BYTES = 44;
const MEAN_FLOATS = 4;

export class FloatingRegions implements NullSpace {
  readonly count: number;
  readonly #stream: Stream;
  readonly #vectors: GpuVectors;
  readonly #box: Operator;
  readonly #labels: GPUBuffer | null;
  readonly #accumulators: GPUBuffer;
  readonly #means: GPUBuffer;

  /** Without `divided` the box is known to be one region. */
  static async find(
    stream: Stream,
    vectors: GpuVectors,
    box: Operator,
    hierarchy: Hierarchy,
    divided: boolean,
  ): Promise<FloatingRegions | undefined> {
    if (hierarchy.floatingRegions === 0) return undefined;
    const labels = divided ? stream.memory.allocate('labels of regions', 4 * vectors.length) : null;
    if (labels) await labelRegions(stream, hierarchy, labels);
    return new FloatingRegions(stream, vectors, box, hierarchy.floatingRegions, labels);
  }

  private constructor(stream: Stream, vectors: GpuVectors, box: Operator, count: number, labels: GPUBuffer | null) {
    this.count = count;
    this.#stream = stream;
    this.#vectors = vectors;
    this.#box = box;
    this.#labels = labels;
    this.#accumulators = stream.memory.allocate('sums over regions', ACCUMULATOR_BYTES * count);
    this.#means = stream.memory.allocate('means over regions', 4 * MEAN_FLOATS * count);
  }

  removeMeans(vector: GPUBuffer): void {
    const [accumulators, means] = [this.#accumulators, this.#means];
    this.#stream.dispatch('elliptic/region-sums', this.#launch({ vector, accumulators }, 2));
    this.#stream.dispatch('elliptic/region-means', { resources: { accumulators, means }, invocations: this.count });
    this.#stream.dispatch('elliptic/subtract-means', this.#launch({ vector, means }, 4));
  }

  async readMeans(scalar: GPUBuffer): Promise<[RemovedMeans, number]> {
    const spans = [
      { buffer: this.#means, bytes: this.#means.size },
      { buffer: scalar, bytes: 4 },
    ];
    const floats = new Float32Array(await this.#stream.read(spans));
    let [largest, squares] = [0, 0];
    for (let at = 0; at < MEAN_FLOATS * this.count; at += MEAN_FLOATS) {
      const [mean, , cells] = floats.subarray(at);
      if (Math.abs(mean) > Math.abs(largest)) largest = mean;
      squares += cells * mean * mean;
    }
    return [{ largest, norm: Math.sqrt(squares) }, floats[floats.length - 1]];
  }

  #launch(resources: Record<string, GPUBuffer>, floats: number): Launch {
    const labels = this.#labels;
    const bytes = this.#box.passBytes(floats + (labels ? 1 : 0));
    const details = { flags: { HAS_LABELS: labels !== null }, resources: { ...resources, labels }, bytes };
    // Each run ends in atomic additions, so runs are as long as the adapter allows.
    return this.#vectors.overQuads(this.#box.on(details), 1024);
  }
}
