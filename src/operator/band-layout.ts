/** Lays band rows out as the kernels of shaders/special read them. */
import { wordsOf } from '../gpu/vectors.ts';
import { product, slotOf, slotsOf } from '../multigrid/shape.ts';
import { NONE, type BandRows } from './band-rows.ts';

/** From the numbers of unknowns to their slots in a vector, and to their places among the band rows. */
export class SlotMap {
  readonly cellCount: number;
  readonly boxSlots: number;
  readonly #cells: readonly number[];
  readonly #special: Uint32Array;

  constructor(cells: readonly number[], special: Uint32Array) {
    this.cellCount = product(cells);
    this.boxSlots = slotsOf(cells);
    this.#cells = cells;
    this.#special = special;
  }

  slot(unknown: number): number {
    return unknown < this.cellCount ? slotOf(this.#cells, unknown) : this.boxSlots + unknown - this.cellCount;
  }

  of(unknowns: Uint32Array): Uint32Array<ArrayBuffer> {
    return unknowns.map((unknown) => this.slot(unknown));
  }

  /** −1 for an ordinary cell, and for NONE. */
  row(unknown: number): number {
    let [low, high] = [0, this.#special.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#special[middle] < unknown) low = middle + 1;
      else high = middle;
    }
    return this.#special[low] === unknown ? low : -1;
  }
}

/** The links of row r are `entries` from `starts[r]` up to `starts[r + 1]`: twice a link's number, plus 1 at its `to`. */
export function incidencesOf(
  { unknowns, links }: BandRows,
  slots: SlotMap,
): { starts: Uint32Array; entries: Uint32Array<ArrayBuffer> } {
  const rows = new Int32Array(2 * links.from.length).map((_, end) =>
    end & 1 && links.oneWay ? -1 : slots.row((end & 1 ? links.to : links.from)[end >> 1]),
  );
  const starts = new Uint32Array(unknowns.length + 1);
  for (const row of rows) if (row >= 0) starts[row + 1]++;
  for (let row = 0; row < unknowns.length; row++) starts[row + 1] += starts[row];
  const entries = new Uint32Array(starts[unknowns.length]);
  const next = starts.slice();
  rows.forEach((row, end) => row >= 0 && (entries[next[row]++] = end));
  return { starts, entries };
}

const LINK_WORDS = 8;
const GROUP_WORDS = 8;
const ROW_WORDS = 4;

/** Terms in groups of four, and the first group of each probe. */
function packTerms({ probes }: BandRows, slots: SlotMap): { terms: Uint32Array<ArrayBuffer>; groups: Uint32Array } {
  const { anchors, starts, unknowns, weights } = probes;
  const groups = new Uint32Array(anchors.length + 1);
  for (let probe = 0; probe < anchors.length; probe++)
    groups[probe + 1] = groups[probe] + Math.ceil((starts[probe + 1] - starts[probe]) / 4);
  const terms = new Uint32Array(GROUP_WORDS * Math.max(1, groups[anchors.length]));
  const floats = new Float32Array(terms.buffer);
  for (let probe = 0; probe < anchors.length; probe++) {
    for (let term = starts[probe], place = 4 * groups[probe]; term < starts[probe + 1]; term++, place++) {
      const word = GROUP_WORDS * (place >> 2) + (place & 3);
      terms[word] = slots.slot(unknowns[term]);
      floats[word + 4] = weights[term];
    }
  }
  return { terms, groups };
}

/** Conductances and reactions are multiplied by `scale`. */
export function packNetwork(
  special: BandRows,
  slots: SlotMap,
  scale: number,
): Record<'links' | 'terms' | 'rows' | 'incidences', Uint32Array<ArrayBuffer>> {
  const { from, to, fromProbes, toProbes, conductances } = special.links;
  const { terms, groups } = packTerms(special, slots);
  const bitsOf = (values: Float64Array): Uint32Array => new Uint32Array(wordsOf(values, scale).buffer);

  const links = new Uint32Array(LINK_WORDS * Math.max(1, from.length));
  const conductanceBits = bitsOf(conductances);
  for (let link = 0, at = 0; link < from.length; link++, at += LINK_WORDS) {
    for (let end = 0; end < 2; end++) {
      const [unknown, probe] = end === 0 ? [from[link], fromProbes[link]] : [to[link], toProbes[link]];
      links[at + 2 * end] = probe === NONE ? 0 : groups[probe];
      links[at + 2 * end + 1] = probe === NONE ? 0 : groups[probe + 1];
      links[at + 4 + end] = unknown === NONE ? NONE : slots.slot(unknown);
      links[at + 6 + end] = conductanceBits[2 * link + end];
    }
  }

  const { starts, entries } = incidencesOf(special, slots);
  const rows = new Uint32Array(ROW_WORDS * starts.length);
  const rowSumBits = bitsOf(special.reactions);
  starts.forEach((start, row) => (rows[ROW_WORDS * row + 1] = start));
  special.unknowns.forEach((unknown, row) => {
    rows[ROW_WORDS * row] = slots.slot(unknown);
    rows[ROW_WORDS * row + 2] = rowSumBits[2 * row];
    rows[ROW_WORDS * row + 3] = rowSumBits[2 * row + 1];
  });
  return { links, terms, rows, incidences: entries };
}
