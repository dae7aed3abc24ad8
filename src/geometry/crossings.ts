/** Where the surface crosses the edges of the subdivision. Each root is found once, for all the cells that share it. */
import { type Box, type NamedLevelSet, phiAt } from './box.ts';
import { type CrossedCells, locateNodes } from './crossed-cells.ts';
import { IndexTable } from './index-table.ts';
import { findRoots } from './roots.ts';
import { subdivisionOf } from './subdivision.ts';

/** A root within this share of an edge puts the node on the surface. No aperture is then between 0 and about 1e-11. */
const SNAP = 1e-5;
/** That node's other roots this near go with it, or the tiny facets between them would face anywhere. */
const SNAP_WITH = 1e-2;

/** Gives the points of the subdivision of a crossed cell, as offsets from its centre. The array is reused. */
export type PointsOf = (entry: number) => Float64Array;

export function findCrossings(levelSet: NamedLevelSet, box: Box, crossed: CrossedCells): PointsOf {
  const { nodeCount, offsets, edges } = subdivisionOf(box.dimension);
  const isCrossed = (signs: number, edge: number): number => ((signs >> edges[edge]) ^ (signs >> edges[edge + 1])) & 1;
  const firsts = new Int32Array(crossed.cells.length + 1);
  crossed.signs.forEach((signs, entry) => {
    let count = firsts[entry];
    for (let edge = 0; edge < edges.length; edge += 2) count += isCrossed(signs, edge);
    firsts[entry + 1] = count;
  });

  const most = firsts[crossed.cells.length];
  const table = new IndexTable(most / 2);
  const indices = new Int32Array(most);
  const [starts, steps, endKeys, startValues, endValues] = [3, 3, 2, 1, 1].map((size) => new Float64Array(size * most));
  const [places, keys] = [new Float64Array(3 * nodeCount), new Float64Array(nodeCount)];
  crossed.cells.forEach((cell, entry) => {
    locateNodes(box, cell, places, keys);
    for (let edge = 0, at = firsts[entry]; edge < edges.length; edge += 2) {
      if (!isCrossed(crossed.signs[entry], edge)) continue;
      const from = edges[edge];
      const to = edges[edge + 1];
      const known = table.keys.length;
      const index = (indices[at++] = table.add(27 * keys[from] + 13 + to - from));
      if (index < known) continue;
      for (let axis = 0; axis < 3; axis++) {
        starts[3 * index + axis] = places[3 * from + axis];
        steps[3 * index + axis] = offsets[3 * to + axis] - offsets[3 * from + axis];
      }
      startValues[index] = crossed.values[entry][from];
      endValues[index] = crossed.values[entry][to];
      endKeys[2 * index] = keys[from];
      endKeys[2 * index + 1] = keys[to];
    }
  });
  const segments = { starts, steps, startValues: startValues.subarray(0, table.keys.length), endValues };
  const roots = findRoots(segments, (trials) => phiAt(levelSet, box, trials, 'nudged'));
  snap(roots, endKeys);

  const points = new Float64Array(3 * (nodeCount + edges.length / 2));
  points.set(offsets);
  return (entry) => {
    const signs = crossed.signs[entry];
    for (let edge = 0, at = firsts[entry]; edge < edges.length; edge += 2) {
      if (!isCrossed(signs, edge)) continue;
      const t = roots[indices[at++]];
      const from = 3 * edges[edge];
      const to = 3 * edges[edge + 1];
      const point = 3 * (nodeCount + (edge >> 1));
      for (let axis = 0; axis < 3; axis++) {
        points[point + axis] = offsets[from + axis] + t * (offsets[to + axis] - offsets[from + axis]);
      }
    }
    return points;
  };
}

/** Only roots move. Signs stay, so the surface stays closed. */
function snap(roots: Float64Array, endKeys: Float64Array): void {
  const onSurface = new IndexTable();
  for (const reach of [SNAP, SNAP_WITH]) {
    for (let index = 0; index < roots.length; index++) {
      const end = roots[index] < 0.5 ? 0 : 1;
      if (Math.abs(roots[index] - end) >= reach) continue;
      const node = endKeys[2 * index + end];
      if (reach === SNAP) onSurface.add(node);
      else if (onSurface.indexOf(node) >= 0) roots[index] = end;
    }
  }
}
