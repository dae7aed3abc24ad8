/** The low-order matrix of a box with band rows, as a level like the coarse ones: stored faces and a band. */
import type { Stream } from '../gpu/stream.ts';
import { wordsOf, type GpuVectors } from '../gpu/vectors.ts';
import { faceMedium, Operator, type Band } from '../multigrid/operator.ts';
import type { Shape } from '../multigrid/shape.ts';
import { FACE_PLANES, ROW_WORDS } from '../multigrid/split-blocks.ts';
import type { BoxMatrix } from './box-matrix.ts';
import { incidencesOf, type SlotMap } from './band-layout.ts';
import { Selection, BandMatrix } from './band-matrix.ts';
import { NONE, WITHIN_CELL, type BandRows } from './band-rows.ts';

/** As in shaders/media/face-layout.wgsl. */
const ROW_SUM_PLANE = 3;
const BAND_TAG = 0x80800000;
const DIRECTION_SHIFT = 29;

export interface LowOrder {
  readonly operator: Operator;
  /** The reciprocal of the diagonal, for all rows on the GPU and for the band ones on the host. */
  readonly rowWeights: GPUBuffer;
  readonly bandWeights: Float64Array;
  /** Each unknown's share of a cell. */
  readonly volumes: GPUBuffer;
}

/** As in shaders/cycle/colour.wgsl. */
function colourOf({ axes }: Shape, cell: number): number {
  let [parity, seam, rest] = [0, 0, cell];
  for (const { cells, periodic } of axes) {
    const index = rest % cells;
    parity ^= index & 1;
    seam ^= Number(periodic && cells % 2 === 1 && index === cells - 1);
    rest = (rest - index) / cells;
  }
  return parity + 2 * seam;
}

/** Where each band row goes in the band: the extra unknowns first, then the cells by colour. */
function placeRows(
  { unknowns, extraCells }: BandRows,
  shape: Shape,
): { places: Uint32Array; colours: Band['colours'] } {
  const cellRows = unknowns.length - extraCells.length;
  const rowColours = unknowns.subarray(0, cellRows).map((cell) => colourOf(shape, cell));
  const counts = [0, 0, 0, 0];
  for (const colour of rowColours) counts[colour]++;
  let end = extraCells.length;
  const colours = counts.map((count) => ({ firstRow: (end += count) - count, count }));
  const next = colours.map(({ firstRow }) => firstRow);
  return { places: unknowns.map((_, row) => (row < cellRows ? next[rowColours[row]]++ : row - cellRows)), colours };
}

function packBand(special: BandRows, slots: SlotMap, places: Uint32Array, scale: number) {
  const { unknowns, extraCells, reactions, links } = special;
  const { starts, entries } = incidencesOf(special, slots);
  const words = new Uint32Array(ROW_WORDS * unknowns.length + 2 * entries.length);
  const floats = new Float32Array(words.buffer);
  const diagonals = new Float64Array(unknowns.length);
  let edge = ROW_WORDS * unknowns.length;

  unknowns.forEach((unknown, row) => {
    const [at, firstEdge] = [ROW_WORDS * places[row], edge];
    let [reaction, wallSum, total] = [reactions[row] * scale, 0, 0];
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const [link, atTo] = [entries[entry] >> 1, entries[entry] & 1];
      const [other, direction] = [(atTo ? links.from : links.to)[link], links.directions[link]];
      const conductance = Math.fround(links.lowOrderConductances[link] * scale);
      if (other === NONE) {
        reaction += conductance;
        wallSum += direction === WITHIN_CELL ? 0 : conductance;
      } else if (other !== unknown && conductance > 0) {
        words[edge++] =
          slots.slot(other) | ((direction === WITHIN_CELL ? direction : direction ^ atTo) << DIRECTION_SHIFT);
        floats[edge++] = conductance;
        total += conductance;
      }
    }
    const cell = unknown < slots.cellCount ? unknown : extraCells[unknown - slots.cellCount];
    words.set([slots.slot(unknown), slots.slot(cell), firstEdge, edge, 0, 0, NONE], at);
    floats.set([reaction, wallSum], at + 4);
    diagonals[row] = reaction + total;
  });
  // Each extra unknown goes straight after its cell's own in the cell's list.
  extraCells.forEach((cell, extra) => {
    const nextOfCell = ROW_WORDS * (places[slots.row(cell)] + 1) - 1;
    words[ROW_WORDS * (extra + 1) - 1] = words[nextOfCell];
    words[nextOfCell] = extra;
  });
  return { words, diagonals, edges: entries.length };
}

async function lowOrderOf(stream: Stream, box: BoxMatrix, matrix: BandMatrix, special: BandRows): Promise<LowOrder> {
  const { memory } = stream;
  const { shape, slots: boxSlots, vectorLength } = box.operator;
  const planes = memory.allocate('faces of the finest level', 4 * FACE_PLANES * boxSlots);
  const [rowWeights, volumes] = ['weights of rows', 'volumes'].map((label) => memory.allocate(label, 4 * vectorLength));
  const resources = { x: null, planes, rowWeights, volumes, marches: { rows: 0, marchesInPlane: 0 } };
  stream.dispatch(
    'band/store-faces',
    box.operator.on({ resources, invocations: boxSlots / 4, bytes: box.operator.passBytes(7) }),
  );

  const { places, colours } = placeRows(special, shape);
  const { words, diagonals, edges } = packBand(special, matrix.slots, places, 2 ** -box.coefficients.exponent);
  const band = {
    buffer: memory.holding('band of the finest level', words),
    extras: special.extraCells.length,
    edges,
    colours,
  };

  const cells = special.unknowns.subarray(0, special.unknowns.length - band.extras);
  const tags = new Uint32Array(2 * cells.length).map((_, word) => BAND_TAG + places[word >> 1]);
  const tagged = new Selection(
    stream,
    matrix.slots.of(cells).map((slot) => ROW_SUM_PLANE * boxSlots + slot),
    0,
  );
  await tagged.write(planes, new Float32Array(tags.buffer), 'set-high');
  const bandWeights = diagonals.map((diagonal) => diagonal && 1 / diagonal);
  await matrix.rows.write(rowWeights, wordsOf(bandWeights), 'set-high');
  await matrix.rows.write(volumes, wordsOf(special.volumes), 'set-high');

  const operator = new Operator(shape, faceMedium(planes, band.buffer), { band, length: vectorLength });
  return { operator, rowWeights, bandWeights, volumes };
}

export interface SpecialBlueprint {
  readonly extras: number;
  /** `shift` is added to σ. */
  build(
    stream: Stream,
    vectors: GpuVectors,
    box: BoxMatrix,
    shift: number,
  ): Promise<{ special: BandMatrix; lowOrder: LowOrder }>;
}

/** Band rows, as `assemble` takes them. */
export function onBox(steady: BandRows): SpecialBlueprint {
  return {
    extras: steady.extraCells.length,
    async build(stream, vectors, box, shift) {
      const rows = {
        ...steady,
        reactions: steady.reactions.map((reaction, row) => reaction + shift * steady.volumes[row]),
      };
      const special = new BandMatrix(stream, vectors, box, rows);
      return { special, lowOrder: await lowOrderOf(stream, box, special, rows) };
    },
  };
}
