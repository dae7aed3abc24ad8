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

interface Layout {
  readonly count: number;
  /** Without labels the box is one region. */
  readonly labels?: GPUBuffer;
  readonly volumes?: GPUBuffer;
  /** The faces of a level of one cell, where only the GPU knows whether the box has a sink. */
  readonly wholeBox?: GPUBuffer;
}

export class FloatingRegions implements NullSpace {
  readonly count: number;
  readonly #stream: Stream;
  readonly #vectors: GpuVectors;
  readonly #box: Operator;
  readonly #layout: Layout;
  readonly #accumulators: GPUBuffer;
  readonly #means: GPUBuffer;
  #meanVolumes: GPUBuffer | null = null;

  /** Unless it is `divided`, the box is known to be one region. */
  static async find(
    stream: Stream,
    vectors: GpuVectors,
    box: Operator,
    hierarchy: Hierarchy,
    { divided, volumes }: { divided: boolean; volumes?: GPUBuffer },
  ): Promise<FloatingRegions | undefined> {
    if (hierarchy.floatingRegions === 0) return undefined;
    const labels = divided ? stream.memory.allocate('labels of regions', 4 * vectors.length) : undefined;
    if (labels) await labelRegions(stream, hierarchy, labels);
    return FloatingRegions.labelled(stream, vectors, box, { count: hierarchy.floatingRegions, labels, volumes });
  }

  /** For regions that are already known. */
  static async labelled(stream: Stream, vectors: GpuVectors, box: Operator, layout: Layout): Promise<FloatingRegions> {
    const regions = new FloatingRegions(stream, vectors, box, layout);
    if (layout.volumes) await regions.#measureVolumes(layout.volumes);
    return regions;
  }

  constructor(stream: Stream, vectors: GpuVectors, box: Operator, layout: Layout) {
    this.count = layout.count;
    this.#stream = stream;
    this.#vectors = vectors;
    this.#box = box;
    this.#layout = layout;
    this.#accumulators = stream.memory.allocate('sums over regions', ACCUMULATOR_BYTES * this.count);
    this.#means = stream.memory.allocate('means over regions', 4 * MEAN_FLOATS * this.count);
  }

  async #measureVolumes(volumes: GPUBuffer): Promise<void> {
    const { memory } = this.#stream;
    const wide = memory.allocate('volumes', 2 * volumes.size);
    const meanVolumes = memory.allocate('means over regions', this.#means.size);
    this.#stream.copy(volumes, 0, wide, 0, volumes.size);
    this.#average(wide, 'source', meanVolumes, null);
    await this.#stream.submit();
    memory.free(wide);
    this.#meanVolumes = meanVolumes;
  }

  #average(vector: GPUBuffer, kind: 'solution' | 'source', means: GPUBuffer, meanVolumes: GPUBuffer | null): void {
    const [accumulators, wholeBox] = [this.#accumulators, this.#layout.wholeBox ?? null];
    // Without volumes the two kinds are summed alike, by one pipeline.
    this.#stream.dispatch(
      'elliptic/region-sums',
      this.#launch({ vector, accumulators }, this.#layout.volumes ? kind : 'source', 2),
    );
    this.#stream.dispatch('elliptic/region-means', {
      flags: { HAS_VOLUMES: meanVolumes !== null, MAY_HAVE_SINK: wholeBox !== null },
      resources: { accumulators, means, meanVolumes, wholeBox },
      invocations: this.count,
    });
  }

  removeMeans(vector: GPUBuffer, kind: 'solution' | 'source'): void {
    this.#average(vector, kind, this.#means, this.#meanVolumes);
    this.#stream.dispatch('elliptic/subtract-means', this.#launch({ vector, means: this.#means }, kind, 4));
  }

  /** For each unknown its region, counted from 1, or 0. Absent if the box is one region. */
  get labels(): GPUBuffer | undefined {
    return this.#layout.labels;
  }

  /** The sum of a wide source over each region. */
  async totals(source: GPUBuffer): Promise<Float64Array> {
    this.#average(source, 'source', this.#means, null);
    const floats = new Float32Array(await this.#stream.read([{ buffer: this.#means, bytes: this.#means.size }]));
    return new Float64Array(this.count).map((_, region) => {
      const [high, low, unknowns] = floats.subarray(MEAN_FLOATS * region);
      return (high + low) * unknowns;
    });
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

  #launch(resources: Record<string, GPUBuffer>, kind: 'solution' | 'source', floats: number): Launch {
    const { labels = null, volumes = null } = this.#layout;
    const details = {
      flags: { HAS_LABELS: labels !== null, HAS_VOLUMES: volumes !== null, IS_SOURCE: kind === 'source' },
      resources: { ...resources, labels, volumes },
      bytes: this.#box.passBytes(floats + (labels ? 1 : 0) + (volumes ? 1 : 0)),
    };
    // Each run ends in atomic additions, so runs are as long as the adapter allows.
    return this.#vectors.overQuads(this.#box.on(details), 1024);
  }
}
