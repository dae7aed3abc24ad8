/** Rows of a graph as a band on the GPU; see shaders/media/face-layout.wgsl. */
import type { Stream } from '../gpu/stream.ts';
import { beyond, outflowAt, WITHIN_CELL, type Graph } from './graph.ts';
import { NONE, type Groups } from './groups.ts';
import { faceLayout, type Band } from './operator.ts';
import { cellsOf, product, slotOf, slotsOf, wallConductance, type Shape } from './shape.ts';
import { ROW_WORDS } from './split-blocks.ts';

const DIRECTION_SHIFT = 29;

/** Where the unknowns of a level lie: in which cell of its box, and in which slot of its vectors. */
export class Placement {
  readonly cells: readonly number[];
  readonly cellCount: number;
  readonly boxSlots: number;
  readonly extraCells: Uint32Array;

  constructor(cells: readonly number[], extraCells: Uint32Array) {
    this.cells = cells;
    this.cellCount = product(cells);
    this.boxSlots = slotsOf(cells);
    this.extraCells = extraCells;
  }

  cellOf(unknown: number): number {
    return unknown < this.cellCount ? unknown : this.extraCells[unknown - this.cellCount];
  }

  slot(unknown: number): number {
    return unknown < this.cellCount ? slotOf(this.cells, unknown) : this.boxSlots + unknown - this.cellCount;
  }

  slots(unknowns: Uint32Array): Uint32Array<ArrayBuffer> {
    return unknowns.map((unknown) => this.slot(unknown));
  }

  /** The cell's index along an axis. */
  indexOf(cell: number, axis: number): number {
    const [nx, ny] = this.cells;
    return Math.floor(cell / (axis > 1 ? nx * ny : axis > 0 ? nx : 1)) % this.cells[axis];
  }
}

/** A graph with the ends of its links, and its place on a box. */
export interface PlacedGraph {
  readonly graph: Graph;
  readonly ends: Groups;
  readonly shape: Shape;
  readonly placement: Placement;
}

/** The whole sum of a row, and the share in it of the box's walls. No level holds a sum below 0. */
export function rowSumsAt({ graph, ends, shape, placement }: PlacedGraph, unknown: number): [number, number] {
  let [sum, walls] = [graph.rowSums[unknown], 0];
  for (let at = ends.starts[unknown]; at < ends.starts[unknown + 1]; at++) {
    const link = ends.members[at] >> 1;
    if (graph.to[link] !== NONE) continue;
    const [axis, end] = [graph.directions[link] >> 1, graph.directions[link] & 1];
    const isOnSide =
      axis < 3 && placement.indexOf(placement.cellOf(unknown), axis) === end * (cellsOf(shape)[axis] - 1);
    sum += graph.conductances[link];
    if (isOnSide && wallConductance(shape.axes[axis], end) > 0) walls += graph.conductances[link];
  }
  return [Math.max(sum, 0), Math.max(Math.min(walls, sum), 0)];
}

/** `order` has the unknown of each row, and `nextInCell` the row that is relaxed straight after it. */
export function uploadBand(
  { memory }: Stream,
  placed: PlacedGraph,
  order: Uint32Array,
  colours: Band['colours'],
  nextInCell?: Uint32Array,
): Band {
  const { graph, ends, placement } = placed;
  const { edgeWords } = faceLayout(graph.flows !== undefined);
  const edges = order.reduce((sum, unknown) => sum + ends.starts[unknown + 1] - ends.starts[unknown], 0);
  const words = new Uint32Array(ROW_WORDS * order.length + edgeWords * edges);
  const floats = new Float32Array(words.buffer);
  let word = ROW_WORDS * order.length;
  order.forEach((unknown, row) => {
    const [cell, firstWord] = [placement.cellOf(unknown), word];
    for (let at = ends.starts[unknown]; at < ends.starts[unknown + 1]; at++) {
      const end = ends.members[at];
      const other = beyond(graph, end);
      if (other === NONE || other === unknown || !Math.fround(graph.conductances[end >> 1])) continue;
      const direction = placement.cellOf(other) === cell ? WITHIN_CELL : graph.directions[end >> 1] ^ (end & 1);
      words[word] = placement.slot(other) | (direction << DIRECTION_SHIFT);
      floats[word + 1] = graph.conductances[end >> 1];
      if (graph.flows) floats[word + 2] = outflowAt(graph, end);
      word += edgeWords;
    }
    const start = ROW_WORDS * row;
    words[start] = placement.slot(unknown);
    words[start + 1] = placement.slot(cell);
    words[start + 2] = firstWord;
    words[start + 3] = word;
    [floats[start + 4], floats[start + 5]] = rowSumsAt(placed, unknown);
    words[start + 6] = nextInCell?.[row] ?? NONE;
  });
  return { buffer: memory.holding('band of a level', words), extras: placement.extraCells.length, edges, colours };
}
