/**
 * The levels of a refined grid, down to its base grid. On each of them the box is the base grid, and the finer cells are
 * rows of its band. Blocks double from level to level, and a cell larger than a block waits its turn. So the finest
 * patches are coarsened first, and a level relaxes only the rows that the next one changes.
 */
import type { Stream } from '../gpu/stream.ts';
import { aggregate, blockKeys, coarsenExtents, rescaled, sumGraph, type Aggregates } from './aggregate.ts';
import { Placement, uploadBand, type PlacedGraph } from './band.ts';
import { coloursOf } from './colours.ts';
import { beyond, endsOf, joined, type Extents } from './graph.ts';
import { counting, groupBy, NONE } from './groups.ts';
import type { ScalarLevel } from './hierarchy.ts';
import { OMEGA, relaxBand } from './level.ts';
import { faceMedium, Operator } from './operator.ts';
import { cellsOf } from './shape.ts';

export interface Refinement extends Extents {
  /** The finest cells across one of the base grid, along each axis. */
  readonly widths: readonly number[];
}

/** A level on the host. `cells` are those of the box whose rows its graph has. */
export interface HostLevel extends PlacedGraph {
  readonly cells: Uint32Array;
}

function unknownsOf({ cells, placement }: HostLevel): Uint32Array {
  return joined(
    cells,
    counting(placement.extraCells.length).map((extra) => placement.cellCount + extra),
  );
}

/** Adds to a vector the entries of another that `parents` names, times a factor. */
export function addEntries(
  stream: Stream,
  x: GPUBuffer,
  parents: GPUBuffer,
  coarseX: GPUBuffer,
  factor = 1,
  level = 0,
): void {
  const count = parents.size / 4;
  const resources = { params: { count, factor }, parents, coarseX, x };
  stream.dispatch('refinement/prolong', { resources, invocations: count, level, bytes: 16 * count });
}

/** The `parents` of `addEntries`: for each of some unknowns, the slot that `slotOf` gives. */
export function parentsBuffer(
  stream: Stream,
  placement: Placement,
  unknowns: Uint32Array,
  slotOf: (unknown: number) => number,
): GPUBuffer {
  const parents = new Uint32Array(4 * Math.ceil((placement.boxSlots + placement.extraCells.length) / 4)).fill(NONE);
  for (const unknown of unknowns) parents[placement.slot(unknown)] = slotOf(unknown);
  return stream.memory.holding('map to a coarse level', parents);
}

/** The rows that are merged, and their neighbours, in colours; and then the others. */
function orderRows(level: HostLevel, { count, parents }: Aggregates, parityOf: (unknown: number) => number) {
  const { graph, ends } = level;
  const [unknowns, sizes] = [unknownsOf(level), new Uint32Array(count)];
  for (const unknown of unknowns) sizes[parents[unknown]]++;
  const isRelaxed = (unknown: number): boolean => {
    let found = sizes[parents[unknown]] > 1;
    for (let at = ends.starts[unknown]; at < ends.starts[unknown + 1] && !found; at++) {
      const other = beyond(graph, ends.members[at]);
      found = other !== NONE && sizes[parents[other]] > 1;
    }
    return found;
  };
  const colours = coloursOf(level, unknowns.filter(isRelaxed), parityOf);
  const rowColours = unknowns.map((unknown) => colours[unknown]);
  const { starts, members } = groupBy(rowColours, rowColours.reduce((most, colour) => Math.max(most, colour), 0) + 1);
  const ranges = Array.from(starts.subarray(1, -1), (firstRow, colour) => ({
    firstRow,
    count: starts[colour + 2] - firstRow,
  }));
  return { order: members.map((row) => unknowns[row]), colours: ranges.filter(({ count }) => count > 0) };
}

/** The box's kernel restricts the ordinary cells, each to itself. The band's rows are then summed over it. */
function levelOn(
  stream: Stream,
  operator: Operator,
  coarse: Placement,
  parents: GPUBuffer,
  rowParents: Uint32Array,
): ScalarLevel {
  const { band, depth, cells } = operator;
  const coarseLength = coarse.boxSlots + coarse.extraCells.length;
  const groups = groupBy(rowParents, coarseLength);
  const [starts, members] = [groups.starts, groups.members].map((list) =>
    stream.memory.holding('blocks of a level', list),
  );
  const unpaired = { ...operator.uniform, pairing: [0, 0, 0] };
  const omega = OMEGA[cellsOf(operator.shape).filter((_, axis) => operator.shape.axes[axis].conductance > 0).length];
  return {
    operator,
    coarse: new Operator(operator.shape, operator.medium, { depth: depth + 1, length: coarseLength }),
    unknowns: [operator.unknowns, coarse.cellCount + coarse.extraCells.length],
    smooth(vectors, sweeps, stage) {
      if (stage === 'from-zero') stream.clear(vectors.x);
      for (let sweep = 0; sweep < sweeps; sweep++) {
        for (const colour of band!.colours.keys()) relaxBand(stream, operator, vectors, colour, omega);
      }
    },
    restrict({ x, b }, { x: coarseX, b: coarseB }) {
      const resources = { x, b, coarseB, shape: unpaired, coarse: unpaired };
      const details = { flags: { PAIRS_X: false }, resources, bytes: operator.passBytes(3) };
      stream.clear(coarseX);
      stream.dispatch('cycle/restrict', operator.marching(stream.context, cells[2], details));
      stream.dispatch('refinement/restrict', {
        flags: operator.medium.flags,
        resources: { params: { count: coarseLength }, x, b, band: band!.buffer, starts, members, coarseB },
        invocations: coarseLength,
        level: depth,
        bytes: band!.buffer.size + starts.size + 4 * members.size,
      });
    },
    prolong: (x, coarseX) => addEntries(stream, x, parents, coarseX, 1, depth),
  };
}

/** All levels share the `planes` of the base grid, of which they read only the ordinary cells. */
export function refinedLevels(
  stream: Stream,
  finest: HostLevel,
  refinement: Refinement,
  planes: GPUBuffer,
): { levels: ScalarLevel[]; base: HostLevel } {
  const {
    shape,
    placement: { cells, cellCount },
  } = finest;
  const { widths } = refinement;
  const levels: ScalarLevel[] = [];
  let [level, extents, blocks]: [HostLevel, Extents, readonly number[]] = [finest, refinement, widths];
  while (blocks.some((count) => count > 1)) {
    const [{ graph, placement }, { low, high }, before] = [level, extents, blocks];
    // Each cell of the base grid holds a whole number of blocks, so its own unknown keeps its number.
    blocks = before.map((count) => Math.ceil(count / 2));
    const blockOf = (centre: number, axis: number): number => Math.floor((centre * blocks[axis]) / widths[axis]);
    const aggregates = aggregate(
      graph,
      graph.conductances,
      blockKeys(
        extents,
        blockOf,
        blocks.map((count, axis) => count * cells[axis]),
      ),
    );
    if (aggregates.count === graph.rowSums.length) continue;
    const { count, parents } = aggregates;
    const extraCells = new Uint32Array(count - cellCount);
    placement.extraCells.forEach(
      (cell, extra) =>
        parents[cellCount + extra] >= cellCount && (extraCells[parents[cellCount + extra] - cellCount] = cell),
    );
    const coarse = new Placement(cells, extraCells);

    const parityOf = (unknown: number): number => {
      let sum = 0;
      for (let axis = 0, at = 3 * unknown; axis < 3; axis++, at++) {
        const [size, block] = [high[at] - low[at], widths[axis] / before[axis]];
        sum += Math.floor((low[at] + size / 2) / (size > Math.ceil(block) ? size : block));
      }
      return sum & 1;
    };
    const { order, colours } = orderRows(level, aggregates, parityOf);
    const band = uploadBand(stream, level, order, colours);
    const medium = faceMedium(planes, band.buffer, graph.flows !== undefined);
    const operator = new Operator(shape, medium, { depth: levels.length, band });
    const parentSlot = (unknown: number): number => coarse.slot(parents[unknown]);
    const parentSlots = parentsBuffer(stream, placement, counting(parents.length), parentSlot);
    levels.push(levelOn(stream, operator, coarse, parentSlots, order.map(parentSlot)));

    const coarseExtents = coarsenExtents(extents, aggregates);
    const summed = sumGraph(
      { ...graph, conductances: rescaled(graph, extents, coarseExtents, aggregates) },
      aggregates,
    );
    [level, extents] = [{ ...level, graph: summed, ends: endsOf(summed), placement: coarse }, coarseExtents];
  }
  return { levels, base: level };
}
