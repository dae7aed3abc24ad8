/** Floating regions: connected sets of cells with no row sum, or only weak ones. On each a solve leaves the level free. */
import type { Launch } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import { wordsOf, type GpuVectors } from '../gpu/vectors.ts';
import { labelRegions, type Hierarchy } from '../multigrid/hierarchy.ts';
import type { Operator } from '../multigrid/operator.ts';
import type { Assembly } from './assembly.ts';
import type { NullSpace, Operands, RemovedMeans } from './system.ts';

/** As in shaders/operator/accumulator.wgsl and region-means.wgsl. */
const ACCUMULATOR_BYTES = 44;
const MEAN_FLOATS = 4;

interface Layout {
  readonly count: number;
  /** Without labels the box is one region. */
  readonly labels?: GPUBuffer;
  readonly volumes?: GPUBuffer;
  /** The faces of a level of one cell, where only the GPU knows whether the box has a row sum. */
  readonly wholeBox?: GPUBuffer;
  /** Then `weigh` has to find their totals. */
  readonly mayHaveWeakRowSums?: boolean;
}

export class FloatingRegions implements NullSpace {
  readonly count: number;
  /** The total of each region's weak row sums, once it is known. */
  rowSums: Float64Array | undefined;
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
    { divided, ...layout }: { divided: boolean } & Pick<Layout, 'volumes' | 'mayHaveWeakRowSums'>,
  ): Promise<FloatingRegions | undefined> {
    if (hierarchy.floatingRegions === 0) return undefined;
    const labels = divided ? stream.memory.allocate('labels of regions', 4 * vectors.length) : undefined;
    if (labels) await labelRegions(stream, hierarchy, labels);
    const regions = new FloatingRegions(stream, vectors, box, { count: hierarchy.floatingRegions, labels, ...layout });
    if (layout.volumes) await regions.#measureVolumes(layout.volumes);
    return regions;
  }

  constructor(stream: Stream, vectors: GpuVectors, box: Operator, layout: Layout) {
    this.count = layout.count;
    if (!layout.mayHaveWeakRowSums) this.rowSums = new Float64Array(this.count);
    this.#stream = stream;
    this.#vectors = vectors;
    this.#box = box;
    this.#layout = layout;
    this.#accumulators = stream.memory.allocate('sums over regions', ACCUMULATOR_BYTES * this.count);
    this.#means = stream.memory.allocate('means over regions', 4 * MEAN_FLOATS * this.count);
  }

  async #measureVolumes(volumes: GPUBuffer): Promise<void> {
    const { memory } = this.#stream;
    const wide = memory.allocate('volumes', 8 * this.#vectors.length);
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
      'operator/region-sums',
      this.#launch({ vector, accumulators }, this.#layout.volumes ? kind : 'source', 2),
    );
    this.#stream.dispatch('operator/region-means', {
      flags: { HAS_VOLUMES: meanVolumes !== null, MAY_HAVE_ROW_SUM: wholeBox !== null },
      resources: { accumulators, means, meanVolumes, wholeBox },
      invocations: this.count,
    });
  }

  removeMeans(vector: GPUBuffer, kind: 'solution' | 'source'): void {
    this.#average(vector, kind, this.#means, this.#meanVolumes);
    this.#subtractMeans(vector, kind);
  }

  get hasWeakOnes(): boolean {
    return this.rowSums?.some((rowSum) => rowSum > 0) ?? false;
  }

  /**
   * Finds `rowSums`, the first time, as what σ and the walls draw from u = 1. What quadrature leaves of a flow's divergence
   * has no part in them. It spoils the operands.
   */
  async weigh({ x, f }: Operands, matrix: Assembly['matrix']): Promise<void> {
    if (this.rowSums) return;
    const vectors = this.#vectors;
    const [whole, exchanged] = vectors.scratch;
    this.#stream.clear(x);
    this.#stream.clear(f);
    await this.add(x, 'solution', new Float64Array(this.count).fill(1));
    matrix.residual(x, f, whole);
    matrix.losslessResidual(x, f, exchanged);
    vectors.blend(whole, vectors.minusOne, vectors.one, exchanged);
    this.#stream.copy(whole, 0, f, 0, whole.size);
    this.rowSums = await this.totals(f);
  }

  /** Subtracts from a wide source its mean over each region that has no row sum at all, if there is one. */
  async removeFreeMeans(source: GPUBuffer): Promise<RemovedMeans | undefined> {
    if (this.rowSums!.every((rowSum) => rowSum > 0)) return undefined;
    this.#average(source, 'source', this.#means, this.#meanVolumes);
    const floats = new Float32Array(await this.#stream.read([{ buffer: this.#means, bytes: this.#means.size }]));
    this.rowSums!.forEach(
      (rowSum, region) => rowSum > 0 && floats.fill(0, MEAN_FLOATS * region, MEAN_FLOATS * (region + 1)),
    );
    await this.#stream.write(this.#means, 0, floats);
    this.#subtractMeans(source, 'source');
    return this.#summaryOf(floats);
  }

  /** Adds to a wide vector a constant over each region; to a source, that constant times the volumes. */
  async add(vector: GPUBuffer, kind: 'solution' | 'source', amounts: Float64Array): Promise<void> {
    const means = new Float64Array((MEAN_FLOATS / 2) * this.count);
    amounts.forEach((amount, region) => (means[(MEAN_FLOATS / 2) * region] = -amount));
    await this.#stream.write(this.#means, 0, wordsOf(means));
    this.#subtractMeans(vector, kind);
  }

  #subtractMeans(vector: GPUBuffer, kind: 'solution' | 'source'): void {
    this.#stream.dispatch('operator/subtract-means', this.#launch({ vector, means: this.#means }, kind, 4));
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
    return [this.#summaryOf(floats), floats[floats.length - 1]];
  }

  #summaryOf(floats: Float32Array): RemovedMeans {
    let [largest, squares, count] = [0, 0, 0];
    for (let at = 0; at < MEAN_FLOATS * this.count; at += MEAN_FLOATS) {
      const [mean, , cells, volume] = floats.subarray(at);
      if (Math.abs(mean) > Math.abs(largest)) largest = mean;
      squares += cells * (mean * volume) ** 2;
      if (cells > 0) count++;
    }
    return { largest, norm: Math.sqrt(squares), count };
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
