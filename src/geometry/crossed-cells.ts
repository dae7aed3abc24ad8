/** Samples φ at the nodes of the candidates, and follows the surface from cell to cell. */
import { type Box, cellBeyond, type NamedLevelSet, phiAt, placeIn, sideOf } from './box.ts';
import { findCandidates } from './candidates.ts';
import { IndexTable } from './index-table.ts';
import { List } from './list.ts';
import { subdivisionOf } from './subdivision.ts';

/** The cells that have nodes on both sides. */
export interface CrossedCells {
  readonly cells: number[];
  /** For each cell, a bit for each node that is outside. */
  readonly signs: number[];
  /** φ at each node of each cell. */
  readonly values: Float64Array;
  /** Cells with all nodes on one side, but φ so near 0 that the surface could pass between them. */
  readonly grazed: number[];
}

const BATCH = 512;

/** Also fills `sides` with the side of each cell's centre. Cells where `blocked` is not 0 are passed over. */
export function findCrossedCells(
  levelSet: NamedLevelSet,
  box: Box,
  sides: Uint8Array,
  blocked?: Uint8Array,
): CrossedCells {
  const { nodeCount, centre, faces } = subdivisionOf(box.dimension);
  const [cells, cellSigns, grazed]: number[][] = [[], [], []];
  const queue = new IndexTable();
  const enqueue = (cell: number): void => void (blocked?.[cell] || queue.add(cell));
  findCandidates(levelSet, box, sides).forEach(enqueue);

  const sampleNodes = nodeSampler(levelSet, box);
  const cellValues = new List(Float64Array, queue.size * nodeCount);
  for (let done = 0; done < queue.size;) {
    const batch = Array.from(queue.keys.subarray(done, done + BATCH), (cell) => cell >>> 0);
    done += batch.length;
    const batchValues = sampleNodes(batch);
    batch.forEach((cell, entry) => {
      const values = batchValues.subarray(entry * nodeCount, (entry + 1) * nodeCount);
      let signs = 0;
      for (let node = 0; node < nodeCount; node++) signs |= sideOf(values[node]) << node;
      sides[cell] = sideOf(values[centre]);
      for (let direction = 0; direction < faces.length; direction++) {
        const other = cellBeyond(box, cell, direction);
        if (other >= 0 && (sides[other] ? ~signs : signs) & faces[direction].nodeBits) enqueue(other);
      }
      if (signs !== 0 && signs !== 2 ** nodeCount - 1) {
        cells.push(cell);
        cellSigns.push(signs);
        for (let node = 0; node < nodeCount; node++) cellValues.push(values[node]);
      } else if (comesNearZero(values)) grazed.push(cell);
    });
  }
  return { cells, signs: cellSigns, values: cellValues.finish(), grazed };
}

function comesNearZero(values: Float64Array): boolean {
  let least = Infinity;
  let most = 0;
  for (let node = 0; node < values.length; node++) {
    least = Math.min(least, Math.abs(values[node]));
    most = Math.max(most, Math.abs(values[node]));
  }
  return least < most - least;
}

const centrePlace = new Float64Array(3);

/** Writes the places of a cell's nodes, and a number for each that every cell around it agrees on, across a seam too. */
export function locateNodes(box: Box, cell: number, places: Float64Array, keys: Float64Array): void {
  const { nodeCount, offsets } = subdivisionOf(box.dimension);
  placeIn(box, cell, centrePlace, 0);
  keys.fill(0);
  for (let axis = 2; axis >= 0; axis--) {
    const count = box.cells[axis];
    const seam = box.periodic[axis] ? count : -1;
    for (let node = 0; node < nodeCount; node++) {
      const unwrapped = centrePlace[axis] + offsets[3 * node + axis];
      const place = unwrapped === seam ? 0 : unwrapped;
      places[3 * node + axis] = place;
      keys[node] = keys[node] * (2 * count + 1) + 2 * place;
    }
  }
}

/** Gives φ at the nodes of up to BATCH cells, in an array that is reused. A node that they share is evaluated once. */
function nodeSampler(levelSet: NamedLevelSet, box: Box): (cells: number[]) => Float64Array {
  const { nodeCount } = subdivisionOf(box.dimension);
  const table = new IndexTable(BATCH * nodeCount);
  const indices = new Int32Array(BATCH * nodeCount);
  const [values, places] = [new Float64Array(indices.length), new Float64Array(3 * indices.length)];
  const [cellPlaces, keys] = [new Float64Array(3 * nodeCount), new Float64Array(nodeCount)];
  return (cells) => {
    table.clear();
    for (let entry = 0; entry < cells.length; entry++) {
      locateNodes(box, cells[entry], cellPlaces, keys);
      for (let node = 0; node < nodeCount; node++) {
        const index = (indices[entry * nodeCount + node] = table.add(keys[node]));
        for (let axis = 0; axis < 3; axis++) places[3 * index + axis] = cellPlaces[3 * node + axis];
      }
    }
    const distinct = phiAt(levelSet, box, places.subarray(0, 3 * table.size), 'nudged');
    for (let at = 0; at < cells.length * nodeCount; at++) values[at] = distinct[indices[at]];
    return values;
  };
}
