/**
 * The matrix of the next level. Flows and row sums are summed, which is PᵀAP and the upwind scheme of the coarse cells.
 * Conductances are also divided by how much further apart the coarse centres are.
 */
import { inflowShare } from '../convection/downstream.ts';
import { OVERCORRECTION } from '../../operator/preconditioner.ts';
import { NONE } from '../../operator/band-rows.ts';
import type { Aggregates } from './aggregate.ts';
import { accumulate, NO_AXIS, type Graph } from './graph.ts';

/** The members of group g are `members` from `starts[g]` up to `starts[g + 1]`. */
export interface Groups {
  readonly starts: Uint32Array<ArrayBuffer>;
  readonly members: Uint32Array<ArrayBuffer>;
}

/** `groups` has the group of each item, or NONE. */
export function groupBy(groups: Uint32Array, count: number): Groups {
  const starts = new Uint32Array(count + 1);
  for (let item = 0; item < groups.length; item++) if (groups[item] !== NONE) starts[groups[item] + 1]++;
  accumulate(starts);
  const [members, next] = [new Uint32Array(starts[count]), starts.slice()];
  for (let item = 0; item < groups.length; item++) if (groups[item] !== NONE) members[next[groups[item]]++] = item;
  return { starts, members };
}

/** The share of a row's weights, if they are inflows, from which its conductances are only summed. */
const FLOW_WITHOUT_RESCALING = 0.8;

/**
 * A fast flow is coarsened along its streamlines, so the boxes round its unknowns grow while their spacing across the
 * flow does not. Rescaling by them would over-correct more on each level: `flow` turns it off.
 */
function shrinkage(fineSpan: number, coarseSpan: number, flow: number): number {
  return 1 / (1 + OVERCORRECTION * (1 - flow) * (coarseSpan / fineSpan - 1));
}

function coarseCells(fine: Graph, aggregates: Aggregates): Pick<Graph, 'low' | 'high' | 'parities' | 'regions'> {
  const { count, parents, merged } = aggregates;
  const [low, high] = [new Float32Array(3 * count).fill(Infinity), new Float32Array(3 * count)];
  const [parities, regions] = [new Uint8Array(count), new Uint32Array(count)];
  for (let row = 0; row < fine.count; row++) {
    const parent = parents[row];
    if (parent === NONE) continue;
    parities[parent] = (merged[row] ? aggregates : fine).parities[row];
    regions[parent] = fine.regions[row];
    for (let axis = 0; axis < 3; axis++) {
      low[3 * parent + axis] = Math.min(low[3 * parent + axis], fine.low[3 * row + axis]);
      high[3 * parent + axis] = Math.max(high[3 * parent + axis], fine.high[3 * row + axis]);
    }
  }
  return { low, high, parities, regions };
}

export function coarsenGraph(fine: Graph, aggregates: Aggregates): Graph {
  const { count, parents } = aggregates;
  const cells = coarseCells(fine, aggregates);
  const fineWidth = (row: number, axis: number): number => fine.high[3 * row + axis] - fine.low[3 * row + axis];
  const width = (row: number, axis: number): number => cells.high[3 * row + axis] - cells.low[3 * row + axis];
  const flows = new Float64Array(fine.count).map((_, row) =>
    Math.min(1, inflowShare(fine, row) / FLOW_WITHOUT_RESCALING),
  );
  const groups = groupBy(parents, count);
  const room = fine.columns.length;
  const [starts, columns, axes] = [new Uint32Array(count + 1), new Uint32Array(room), new Uint8Array(room)];
  const [conductances, inflows] = [new Float64Array(room), new Float64Array(room)];
  const [rowSums, walls] = [new Float64Array(count), new Float64Array(3 * count)];
  const latestEntries = new Int32Array(count).fill(-1);
  let size = 0;

  for (let row = 0; row < count; row++) {
    for (let at = groups.starts[row]; at < groups.starts[row + 1]; at++) {
      const member = groups.members[at];
      rowSums[row] += fine.rowSums[member];
      for (let axis = 0; axis < 3; axis++) {
        walls[3 * row + axis] +=
          fine.walls[3 * member + axis] * shrinkage(fineWidth(member, axis), width(row, axis), flows[member]);
      }
      for (let entry = fine.starts[member]; entry < fine.starts[member + 1]; entry++) {
        const other = fine.columns[entry];
        const column = parents[other];
        if (column === row) continue;
        const axis = fine.axes[entry];
        if (latestEntries[column] < starts[row]) {
          latestEntries[column] = size;
          axes[size] = NO_AXIS;
          columns[size++] = column;
        }
        const sum = latestEntries[column];
        const factor =
          axis === NO_AXIS
            ? 1
            : shrinkage(
                fineWidth(member, axis) + fineWidth(other, axis),
                width(row, axis) + width(column, axis),
                Math.max(flows[member], flows[other]),
              );
        conductances[sum] += factor * fine.conductances[entry];
        inflows[sum] += fine.inflows[entry];
        axes[sum] = Math.min(axes[sum], axis);
      }
    }
    starts[row + 1] = size;
  }
  return { count, starts, columns: columns.subarray(0, size), conductances, inflows, axes, rowSums, walls, ...cells };
}
