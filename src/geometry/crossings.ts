/** Where the surface crosses the edges of the subdivision. Cells that share an edge get the same root, to the last bit. */
import { type Box, type NamedLevelSet, phiAt } from './box.ts';
import { type CrossedCells, locateNodes } from './crossed-cells.ts';
import { IndexTable } from './index-table.ts';
import { List } from './list.ts';
import { findRoots } from './roots.ts';
import { subdivisionOf } from './subdivision.ts';

/** A root within this share of an edge puts the node on the surface. No aperture is then between 0 and about 1e-11. */
export const SNAP = 1e-5;
/** Other roots within this share of such a node snap to it too. Otherwise tiny facets with arbitrary normals remain. */
const SNAP_WITH = 1e-2;
const BATCH = 512;

/** Gives the points of the subdivision of a crossed cell, as offsets from its centre. The array is reused. */
export type PointsOf = (entry: number) => Float64Array;

/** The edges that join the two sides. Those of crossed cell c start at `firsts[c]`. */
interface CrossedEdges {
  readonly firsts: Int32Array;
  /** The place of each in the subdivision's `edges`. */
  readonly places: Uint8Array;
}

export function findCrossings(levelSet: NamedLevelSet, box: Box, crossed: CrossedCells): PointsOf {
  const { nodeCount, offsets, edges } = subdivisionOf(box.dimension);
  const crossedEdges = listCrossedEdges(edges, crossed.signs);
  const roots = rootsOf(levelSet, box, crossed, crossedEdges);
  snap(box, crossed, crossedEdges, roots);

  const { firsts, places } = crossedEdges;
  const points = new Float64Array(3 * (nodeCount + edges.length / 2));
  points.set(offsets);
  return (entry) => {
    for (let at = firsts[entry]; at < firsts[entry + 1]; at++) {
      const from = 3 * edges[places[at]];
      const to = 3 * edges[places[at] + 1];
      const point = 3 * (nodeCount + (places[at] >> 1));
      for (let axis = 0; axis < 3; axis++) {
        points[point + axis] = offsets[from + axis] + roots[at] * (offsets[to + axis] - offsets[from + axis]);
      }
    }
    return points;
  };
}

function listCrossedEdges(edges: Uint8Array, cellSigns: number[]): CrossedEdges {
  const firsts = new Int32Array(cellSigns.length + 1);
  const places = new List(Uint8Array, (cellSigns.length * edges.length) / 2);
  cellSigns.forEach((signs, entry) => {
    for (let edge = 0; edge < edges.length; edge += 2) {
      if (((signs >> edges[edge]) ^ (signs >> edges[edge + 1])) & 1) places.push(edge);
    }
    firsts[entry + 1] = places.length;
  });
  return { firsts, places: places.finish() };
}

/** An edge is searched once in each batch of cells, and in the same way in any other. */
function rootsOf(
  levelSet: NamedLevelSet,
  box: Box,
  crossed: CrossedCells,
  { firsts, places }: CrossedEdges,
): Float64Array {
  const { nodeCount, offsets, edges } = subdivisionOf(box.dimension);
  const roots = new Float64Array(places.length);
  const most = (BATCH * edges.length) / 2;
  const [starts, steps, startValues, endValues] = [3, 3, 1, 1].map((size) => new Float64Array(size * most));
  const [nodePlaces, keys] = [new Float64Array(3 * nodeCount), new Float64Array(nodeCount)];
  const [table, indices] = [new IndexTable(most / 2), new Int32Array(most)];
  for (let first = 0; first < crossed.cells.length; first += BATCH) {
    const end = Math.min(first + BATCH, crossed.cells.length);
    table.clear();
    for (let entry = first; entry < end; entry++) {
      locateNodes(box, crossed.cells[entry], nodePlaces, keys);
      for (let at = firsts[entry]; at < firsts[entry + 1]; at++) {
        const from = edges[places[at]];
        const to = edges[places[at] + 1];
        const index = (indices[at - firsts[first]] = table.add(27 * keys[from] + 13 + to - from));
        for (let axis = 0; axis < 3; axis++) {
          starts[3 * index + axis] = nodePlaces[3 * from + axis];
          steps[3 * index + axis] = offsets[3 * to + axis] - offsets[3 * from + axis];
        }
        startValues[index] = crossed.values[entry * nodeCount + from];
        endValues[index] = crossed.values[entry * nodeCount + to];
      }
    }
    const segments = { starts, steps, startValues: startValues.subarray(0, table.size), endValues };
    const found = findRoots(segments, (trials) => phiAt(levelSet, box, trials, 'nudged'));
    for (let at = firsts[first]; at < firsts[end]; at++) roots[at] = found[indices[at - firsts[first]]];
  }
  return roots;
}

/** Only roots move. Signs stay, so the surface stays closed. */
function snap(box: Box, crossed: CrossedCells, { firsts, places }: CrossedEdges, roots: Float64Array): void {
  const { nodeCount, edges } = subdivisionOf(box.dimension);
  const [nodePlaces, keys] = [new Float64Array(3 * nodeCount), new Float64Array(nodeCount)];
  const onSurface = new IndexTable();
  for (const reach of [SNAP, SNAP_WITH]) {
    for (let entry = 0, located = -1; entry < crossed.cells.length; entry++) {
      for (let at = firsts[entry]; at < firsts[entry + 1]; at++) {
        const end = roots[at] < 0.5 ? 0 : 1;
        if (Math.abs(roots[at] - end) >= reach) continue;
        if (located !== entry) locateNodes(box, crossed.cells[(located = entry)], nodePlaces, keys);
        const node = keys[edges[places[at] + end]];
        if (reach === SNAP) onSurface.add(node);
        else if (onSurface.indexOf(node) >= 0) roots[at] = end;
      }
    }
  }
}
