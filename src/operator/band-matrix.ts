/** The box's matrix with its band rows overwritten, on the GPU. */
import { registerShaders } from '../gpu/shader.ts';
import type { Stream } from '../gpu/stream.ts';
import { isWide, wordsOf, type GpuVectors } from '../gpu/vectors.ts';
import type { BoxMatrix } from './box-matrix.ts';
import { shaders } from './shaders.generated.ts';
import { packNetwork, SlotMap } from './band-layout.ts';
import { withoutLosses, type BandRows } from './band-rows.ts';
import type { Matrix, Residual } from './system.ts';
import type { Download } from './transfer.ts';

/** Some unknowns, whose entries in a vector the host sets or reads. */
export class Selection {
  readonly #stream: Stream;
  readonly #count: number;
  readonly #vectorLength: number;
  readonly #slots: GPUBuffer;
  #values: GPUBuffer | undefined;

  constructor(stream: Stream, slots: Uint32Array<ArrayBuffer>, vectorLength: number) {
    registerShaders(shaders);
    this.#stream = stream;
    this.#count = slots.length;
    this.#vectorLength = vectorLength;
    this.#slots = stream.memory.holding('list of unknowns', slots);
  }

  /** `words` has two for each entry. `set` and `add` are for wide vectors; `set-high` takes the first word alone. */
  async write(vector: GPUBuffer, words: Float32Array<ArrayBuffer>, mode: 'set' | 'add' | 'set-high'): Promise<void> {
    const values = (this.#values ??= this.#stream.memory.allocate('values of some unknowns', 8 * this.#count));
    await this.#stream.write(values, 0, words);
    this.#stream.dispatch('band/scatter', {
      flags: { WIDE: mode !== 'set-high', ADDS: mode === 'add' },
      resources: {
        network: { count: this.#count, vectorLength: this.#vectorLength },
        slots: this.#slots,
        values,
        vector,
      },
      invocations: this.#count,
      bytes: 20 * this.#count,
    });
  }

  /** The entries of a vector. */
  download(vector: GPUBuffer, factor: number): Download {
    return {
      count: this.#count,
      factor,
      record: (output, range) => {
        const resources = {
          params: { ...range, lowWords: isWide(vector, this.#vectorLength) ? this.#vectorLength : 0 },
          slots: this.#slots,
          vector,
          output,
        };
        this.#stream.dispatch('band/gather', { resources, invocations: range.count, bytes: 20 * range.count });
      },
    };
  }
}

/** Where the band unknowns lie in a vector, and how the host sets them. */
export type BandUnknowns = Pick<BandMatrix, 'rows' | 'set'> & { readonly slots: Pick<SlotMap, 'slot' | 'of'> };

export class BandMatrix implements Matrix {
  readonly slots: SlotMap;
  /** The band unknowns. */
  readonly rows: Selection;
  readonly #stream: Stream;
  readonly #vectors: GpuVectors;
  readonly #box: BoxMatrix;
  readonly #stencil: Residual;
  readonly #buffers: Record<'links' | 'terms' | 'rows' | 'incidences' | 'fluxes', GPUBuffer>;
  readonly #special: BandRows;
  #lossless: Residual | undefined;
  readonly #counts: { readonly links: number; readonly rows: number };

  /** `stencil` gives the other rows of a residual. */
  constructor(stream: Stream, vectors: GpuVectors, box: BoxMatrix, special: BandRows, stencil: Residual = box) {
    const { memory } = stream;
    this.slots = new SlotMap(box.grid.cells, special.unknowns);
    const { links, terms, rows, incidences } = packNetwork(special, this.slots, 2 ** -box.coefficients.exponent);
    this.rows = new Selection(stream, this.slots.of(special.unknowns), vectors.length);
    this.#stream = stream;
    this.#vectors = vectors;
    this.#box = box;
    this.#stencil = stencil;
    this.#special = special;
    this.#counts = { links: special.links.from.length, rows: special.unknowns.length };
    this.#buffers = {
      links: memory.holding('links', links),
      terms: memory.holding('terms of probes', terms),
      rows: memory.holding('band rows', rows),
      incidences: memory.holding('links of rows', incidences),
      fluxes: memory.allocate('fluxes of links', 8 * this.#counts.links),
    };
  }

  apply(x: GPUBuffer, y: GPUBuffer): void {
    this.#box.apply(x, y);
    this.#overwrite(x, null, y);
  }

  residual(x: GPUBuffer, f: GPUBuffer, r: GPUBuffer, squaredNorm?: GPUBuffer): void {
    this.#stencil.residual(x, f, r);
    this.#overwrite(x, f, r);
    if (squaredNorm) this.#vectors.dot(r, r, squaredNorm);
  }

  /** The same matrix with only what its unknowns exchange. */
  get lossless(): Residual {
    const box = this.#box;
    return (this.#lossless ??= new BandMatrix(
      this.#stream,
      this.#vectors,
      box,
      withoutLosses(this.#special),
      box.lossless,
    ));
  }

  /** Sets the band entries of a wide vector to values times a factor. */
  set(vector: GPUBuffer, values: Float64Array, factor: number): Promise<void> {
    return this.rows.write(vector, wordsOf(values, factor), 'set');
  }

  #overwrite(x: GPUBuffer, f: GPUBuffer | null, output: GPUBuffer): void {
    const { links, terms, rows, incidences, fluxes } = this.#buffers;
    const run = (kernel: 'link-fluxes' | 'rows', count: number, bytes: number): void =>
      this.#stream.dispatch(`band/${kernel}`, {
        flags: { WIDE: f !== null },
        resources: { ...this.#buffers, network: { count, vectorLength: this.#vectors.length }, x, f, output },
        invocations: count,
        bytes,
      });
    run('link-fluxes', this.#counts.links, links.size + 1.5 * terms.size + 2 * fluxes.size);
    run('rows', this.#counts.rows, 1.5 * rows.size + 3 * incidences.size);
  }
}
