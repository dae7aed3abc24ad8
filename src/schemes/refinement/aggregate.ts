/**
 * Groups unknowns for the next level. Space is tiled by blocks that double from level to level, and a block gets one
 * coarse unknown for each strongly connected piece, as on the box. Cells larger than a block wait their turn, so the
 * finest patches are coarsened first; and a fast flow is coarsened along its streamlines.
 */
import { NONE } from '../../operator/band-rows.ts';
import type { Grid, Triple } from '../../problem/checked.ts';
import { perAxis } from '../../problem/grid.ts';
import { rowSumOf, type Graph } from './graph.ts';
import { DisjointSets } from './disjoint-sets.ts';

/** An entry joins two unknowns if it is at least this share of the strongest entry of either. */
const STRENGTH = 0.1;
/** An unknown left alone follows an entry in its block that is this share of its own strongest. */
const DANGLING = 0.5;
/** It does not if its row sum is this many times that entry and its partner's row sum: it would hold the partner still. */
const HOLD = 8;

export interface Aggregates {
  readonly count: number;
  /** NONE for an unknown without entries, which relaxation solves. */
  readonly parents: Uint32Array;
  /** 1 for an unknown that the next level does not hold as it is. */
  readonly merged: Uint8Array;
  /** The parity of each unknown's block. */
  readonly parities: Uint8Array;
}

/** In finest cells. Flat blocks grow across their thickness until they are nearly cubes. */
function nextBlock(block: Triple, { cells, spacing }: Grid): Triple {
  const lengths = perAxis((axis) => (block[axis] < cells[axis] ? block[axis] * spacing[axis] : Infinity));
  return perAxis((axis) => block[axis] * (lengths[axis] < 1.5 * Math.min(...lengths) ? 2 : 1));
}

function blocksOf({ count, low, high }: Graph, block: Triple, { cells }: Grid): [Float64Array, Uint8Array] {
  const [keys, parities] = [new Float64Array(count), new Uint8Array(count)];
  const counts = perAxis((axis) => Math.ceil(cells[axis] / block[axis]));
  for (let row = 0; row < count; row++) {
    for (let axis = 0; axis < 3; axis++) {
      const index = Math.floor((low[3 * row + axis] + high[3 * row + axis]) / (2 * block[axis]));
      keys[row] = keys[row] * counts[axis] + index;
      parities[row] ^= index & 1;
    }
  }
  return [keys, parities];
}

/** With `force` every entry within a block is strong, so that the levels come to an end. */
function aggregateIn(graph: Graph, block: Triple, finest: Grid, force: boolean): Aggregates {
  const { count: size, starts, columns, conductances, inflows } = graph;
  const [keys, parities] = blocksOf(graph, block, finest);
  const strongest = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const weight = conductances[entry] + inflows[entry];
      if (weight > strongest[row]) strongest[row] = weight;
      if (weight > strongest[columns[entry]]) strongest[columns[entry]] = weight;
    }
  }

  const sets = new DisjointSets(size);
  const merged = new Uint8Array(size);
  const join = (row: number, column: number): void => {
    sets.join(row, column);
    merged[row] = merged[column] = 1;
  };
  const strength = force ? 0 : STRENGTH;
  for (let row = 0; row < size; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const column = columns[entry];
      const least = strength * Math.max(strongest[row], strongest[column]);
      if (keys[column] === keys[row] && conductances[entry] + inflows[entry] >= least) join(row, column);
    }
  }
  for (let row = 0; row < size; row++) {
    for (let entry = starts[row]; entry < starts[row + 1] && !merged[row]; entry++) {
      const [column, weight] = [columns[entry], conductances[entry] + inflows[entry]];
      if (weight < DANGLING * strongest[row] || keys[column] !== keys[row]) continue;
      if (rowSumOf(graph, row) <= HOLD * (weight + Math.max(rowSumOf(graph, column), 0))) join(row, column);
    }
  }

  const parents = new Uint32Array(size).fill(NONE);
  let count = 0;
  for (let row = 0; row < size; row++) {
    const root = sets.rootOf(row);
    if (starts[row] === starts[row + 1]) merged[row] = 1;
    else parents[row] = root === row ? count++ : parents[root];
  }
  return { count, parents, merged, parities };
}

/** By the next larger block that joins any unknowns. The graph must have some. */
export function aggregate(graph: Graph, lastBlock: Triple, finest: Grid): Aggregates & { block: Triple } {
  const coversAll = lastBlock.every((width, axis) => width >= finest.cells[axis]);
  const block = nextBlock(lastBlock, finest);
  const aggregates = aggregateIn(graph, block, finest, coversAll);
  return aggregates.count < graph.count ? { ...aggregates, block } : aggregate(graph, block, finest);
}
