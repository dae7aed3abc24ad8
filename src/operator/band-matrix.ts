/** The box's matrix with its band rows overwritten, on the GPU. */
import { IndexTable } from '../geometry/index-table.ts';
import type { Stream } from '../gpu/stream.ts';
import { wordsOf, type GpuVectors } from '../gpu/vectors.ts';
import { withBandFluxes } from './band-fluxes.ts';
import { packBand, BandPlacement } from './band-layout.ts';
import { NONE, type BandRows } from './band-rows.ts';
import type { BoxMatrix } from './box-matrix.ts';
import { outflowsOf, ZERO } from './outlets.ts';
import { Selection } from './selection.ts';
import type { Part, PartValues } from './solution.ts';
import type { Dots, Matrix } from './system.ts';
import type { Readout } from './transfer.ts';

interface Near {
  readonly selection: Selection;
  readonly places: IndexTable;
}

export class BandMatrix implements Matrix {
  readonly placement: BandPlacement;
  /** The band's unknowns. */
  readonly rows: Selection;
  readonly #stream: Stream;
  readonly #vectors: GpuVectors;
  readonly #box: BoxMatrix;
  readonly #band: BandRows;
  readonly #buffers: Record<string, GPUBuffer>;
  readonly #probedLinks: number;
  readonly #near: Near[] = [];

  constructor(stream: Stream, vectors: GpuVectors, box: BoxMatrix, band: BandRows, shift = 0) {
    const { memory } = stream;
    this.placement = new BandPlacement(box.grid.cells, band);
    const { arrays, probedLinks } = packBand(band, this.placement, shift, 2 ** -box.coefficients.exponent);
    this.rows = new Selection(stream, this.placement.slots(band.unknowns), vectors.length);
    this.#stream = stream;
    this.#vectors = vectors;
    this.#box = box;
    this.#band = band;
    this.#probedLinks = probedLinks;
    this.#buffers = {
      ...Object.fromEntries(
        Object.entries(arrays).map(([name, words]) => [name, memory.holding(`band ${name}`, words)]),
      ),
      corrections: memory.allocate('band corrections', 8 * probedLinks),
    };
  }

  apply(x: GPUBuffer, y: GPUBuffer, dots?: Dots): void {
    this.#box.apply(x, y);
    this.#overwrite(x, null, y);
    if (!dots) return;
    this.#vectors.dot(x, y, dots.withY);
    this.#vectors.dot(x, dots.other, dots.withOther);
  }

  residual(x: GPUBuffer, f: GPUBuffer, r: GPUBuffer, squaredNorm?: GPUBuffer): void {
    this.#box.residual(x, f, r);
    this.#overwrite(x, f, r);
    if (squaredNorm) this.#vectors.dot(r, r, squaredNorm);
  }

  losslessResidual(x: GPUBuffer, f: GPUBuffer, r: GPUBuffer): void {
    this.#box.losslessResidual(x, f, r);
    this.#overwrite(x, f, r, true);
  }

  /** Sets the band's entries of a wide vector to values times a factor. */
  set(vector: GPUBuffer, values: Float64Array, factor: number): Promise<void> {
    return this.rows.write(vector, wordsOf(values, factor), 'set');
  }

  /** A part of a solution, at the band's unknowns and those that their rows read; or only as far as the outlets need. */
  valuesOf({ vector, exponent, time }: Part, outletsOnly = false): Readout<PartValues> {
    const { selection, places } = (this.#near[Number(outletsOnly)] ??= this.#selectNear(outletsOnly));
    return {
      downloads: [selection.download(vector, 2 ** exponent)],
      result: ([values]) => ({ valueOf: (unknown) => values[places.indexOf(unknown)], time }),
    };
  }

  /** Sources of the band's rows, less what these values let out through the walls and a body, but for flow·u. */
  withOutlets(sources: Float64Array, time: number, valueOf = ZERO): Float64Array {
    const { outlets = [], probes } = this.#band;
    const terms = sources.slice();
    for (const outlet of outlets) {
      outflowsOf(outlet, probes, valueOf, time, false).forEach(
        (outflow, link) => (terms[this.placement.row(outlet.unknowns[link])] -= outflow),
      );
    }
    return terms;
  }

  /** See `withBandFluxes`. */
  fluxes(faces: Float64Array[], part: PartValues, sidesOnly: boolean): Float64Array[] {
    return withBandFluxes(this.#box, this.#band, faces, part, sidesOnly);
  }

  #selectNear(outletsOnly: boolean): Near {
    const { unknowns, links, probes, outlets = [] } = this.#band;
    const places = new IndexTable(outletsOnly ? 1024 : 2 * unknowns.length);
    const add = (list: Uint32Array): void => list.forEach((unknown) => unknown !== NONE && places.add(unknown));
    if (!outletsOnly) [unknowns, probes.unknowns, links.from, links.to].forEach(add);
    for (const outlet of outletsOnly ? outlets : []) {
      add(outlet.unknowns);
      for (const probe of Array.from(outlet.probes ?? [])) {
        if (probe !== NONE) add(probes.unknowns.subarray(probes.starts[probe], probes.starts[probe + 1]));
      }
    }
    const selection = new Selection(
      this.#stream,
      this.placement.slots(new Uint32Array(places.keys)),
      this.#vectors.length,
    );
    return { selection, places };
  }

  #overwrite(x: GPUBuffer, f: GPUBuffer | null, output: GPUBuffer, lossless = false): void {
    const { links, terms, probed, rows, incidences } = this.#buffers;
    const params = { lossless, conserves: this.#box.conserves, probedLinks: this.#probedLinks };
    const run = (kernel: 'probes' | 'rows', count: number, bytes: number): void =>
      this.#stream.dispatch(`band/${kernel}`, {
        flags: { WIDE: f !== null, HAS_FLOW: this.#band.links.flows !== undefined },
        resources: { ...this.#buffers, params, network: { count, vectorLength: this.#vectors.length }, x, f, output },
        invocations: count,
        bytes,
      });
    run('probes', this.#probedLinks, 2 * probed.size + 1.5 * terms.size);
    run('rows', this.#band.unknowns.length, 1.5 * rows.size + links.size + 2 * incidences.size);
  }
}
