/** Lays band rows out as the kernels of shaders/band read them. */
import { Placement } from '../multigrid/band.ts';
import { groupBy } from '../multigrid/groups.ts';
import { NONE, type BandRows } from './band-rows.ts';

/** It also knows the place of each unknown among the band's rows. */
export class BandPlacement extends Placement {
  readonly #band: Uint32Array;
  readonly #cellRows: number;

  constructor(cells: readonly number[], { unknowns, extraCells }: BandRows) {
    super(cells, extraCells);
    this.#band = unknowns;
    this.#cellRows = unknowns.length - extraCells.length;
  }

  /** −1 for an ordinary cell, and for NONE. */
  row(unknown: number): number {
    let [low, high] = [0, this.#cellRows];
    if (unknown >= this.cellCount) return unknown === NONE ? -1 : high + unknown - this.cellCount;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#band[middle] < unknown) low = middle + 1;
      else high = middle;
    }
    return this.#band[low] === unknown ? low : -1;
  }
}

const LINK_WORDS = 4;
const PROBED_WORDS = 8;
const GROUP_WORDS = 8;
const ROW_WORDS = 4;

/** Terms in groups of four, and the first group of each probe. */
function packTerms(
  { probes }: BandRows,
  slots: BandPlacement,
): { terms: Uint32Array<ArrayBuffer>; groups: Uint32Array } {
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

/** The links that have probes come first. `shift` is added to σ, and the matrix is multiplied by `scale`. */
export function packBand(
  band: BandRows,
  slots: BandPlacement,
  shift: number,
  scale: number,
): { arrays: Record<string, Uint32Array<ArrayBuffer>>; probedLinks: number } {
  const { from, to, fromProbes, toProbes, conductances, flows: rates, flowProbeShares, oneWay } = band.links;
  const isProbed = (link: number): boolean => fromProbes[link] !== NONE || toProbes[link] !== NONE;
  const order = groupBy(
    from.map((_, link) => Number(!isProbed(link))),
    2,
  );
  const probedLinks = order.starts[1];
  const { terms, groups } = packTerms(band, slots);
  const room = (words: number, count: number): [Uint32Array<ArrayBuffer>, Float32Array] => {
    const array = new Uint32Array(words * Math.max(1, count));
    return [array, new Float32Array(array.buffer)];
  };
  const putWide = (floats: Float32Array, at: number, value: number): void => {
    floats[at] = value * scale;
    floats[at + 1] = value * scale - floats[at];
  };

  const [links, linkFloats] = room(LINK_WORDS, from.length);
  const [flows, flowFloats] = room(2, rates?.length ?? 0);
  const [probed, probedFloats] = room(PROBED_WORDS, probedLinks);
  const rowsOfEnds = new Uint32Array(2 * from.length);
  order.members.forEach((link, place) => {
    putWide(linkFloats, LINK_WORDS * place + 2, conductances[link]);
    if (rates) putWide(flowFloats, 2 * place, rates[link]);
    for (let end = 0; end < 2; end++) {
      const unknown = (end ? to : from)[link];
      links[LINK_WORDS * place + end] = unknown === NONE ? NONE : slots.slot(unknown);
      rowsOfEnds[2 * place + end] = end && oneWay ? NONE : slots.row(unknown);
      const probe = (end ? toProbes : fromProbes)[link];
      if (probe === NONE) continue;
      const outflow = (end ? -1 : 1) * (rates?.[link] ?? 0);
      const carried = outflow > 0 || to[link] === NONE ? outflow * (flowProbeShares?.[link] ?? 0) : 0;
      probed[PROBED_WORDS * place + 2 * end] = groups[probe];
      probed[PROBED_WORDS * place + 2 * end + 1] = groups[probe + 1];
      putWide(probedFloats, PROBED_WORDS * place + 4 + 2 * end, conductances[link] + carried);
    }
  });

  const { starts, members: incidences } = groupBy(rowsOfEnds, band.unknowns.length);
  const [rows, rowFloats] = room(ROW_WORDS, starts.length);
  starts.forEach((start, row) => (rows[ROW_WORDS * row + 1] = start));
  band.unknowns.forEach((unknown, row) => {
    rows[ROW_WORDS * row] = slots.slot(unknown);
    putWide(rowFloats, ROW_WORDS * row + 2, band.reactions[row] + shift * band.volumes[row]);
  });
  return { arrays: { links, flows, probed, terms, rows, incidences }, probedLinks };
}
