/** Divides each crossed cell into its connected pieces, and the surface between them into panels. */
import type { Box } from './box.ts';
import type { CrossedCells } from './crossed-cells.ts';
import type { PointsOf } from './crossings.ts';
import { List } from './list.ts';
import { addFacets, addParts, FACET_MOMENTS, MOMENTS } from './moments.ts';
import { type Subdivision, subdivisionOf } from './subdivision.ts';
import { CLOSED, type Pieces } from './types.ts';

/** Snapping leaves an area either far above this share of a face, or 0 but for rounding. */
export const NEGLIGIBLE = 1e-13;
/** A surface whose area vector is shorter than this share of its area turns a corner: about 30° between equal parts. */
const FLAT = 0.965;
/** Below this share it folds back on itself within the cell. A cube's corner has 0.58. */
const FOLDED = 0.5;

/** The panels of a unit cell, before they are scaled and moved onto the surface. */
export interface FlatPanels {
  readonly pieces: readonly [number[], number[]];
  readonly centroids: List<Float64Array>;
  readonly areaVectors: List<Float64Array>;
}

export interface Division {
  readonly pieces: Pieces;
  readonly panels: FlatPanels;
  /** The region of each node of each crossed cell, or CLOSED if snapping left nothing of it. */
  readonly nodeRegions: Int32Array;
  readonly unresolved: number[];
}

/** A cell of which one piece remains is whole after all, and `sides` takes that piece's side. */
export function divideCells(box: Box, crossed: CrossedCells, pointsOf: PointsOf, sides: Uint8Array): Division {
  const subdivision = subdivisionOf(box.dimension);
  const { nodeCount, simplices, offsets } = subdivision;
  const expected = 2 * crossed.cells.length;
  const cells = new List(Uint32Array, expected);
  const [pieceSides, central, deepestNodes] = [1, 1, 1].map((size) => new List(Uint8Array, size * expected));
  const [volumes, centroids, panelCentroids, areaVectors] = [1, 3, 3, 3].map(
    (size) => new List(Float64Array, size * expected),
  );
  const unresolved: number[] = [];
  const panels: FlatPanels = { pieces: [[], []], centroids: panelCentroids, areaVectors };
  const nodeRegions = new Int32Array(crossed.cells.length * nodeCount);
  const [groups, deepest, regions] = [new Uint8Array(nodeCount), new Uint8Array(nodeCount), new Int32Array(nodeCount)];
  const sums = new Float64Array(MOMENTS * nodeCount);
  const bins = new Float64Array(6 * FACET_MOMENTS * nodeCount ** 2);

  crossed.cells.forEach((cell, entry) => {
    const signs = crossed.signs[entry];
    const points = pointsOf(entry);
    const count = groupNodes(subdivision, signs, crossed.values.subarray(entry * nodeCount), groups, deepest);
    addParts(simplices, signs, points, groups, sums.fill(0, 0, MOMENTS * count));
    addFacets(simplices, signs, points, groups, count, bins.fill(0, 0, 6 * FACET_MOMENTS * count ** 2));

    const firstPanel = panels.pieces[0].length;
    let folded = false;
    for (let pair = 0; pair < count ** 2; pair++) {
      folded = addPanels(bins, pair, Math.floor(pair / count), pair % count, panels) < FOLDED || folded;
    }
    let bordered = 0;
    for (const ends of panels.pieces)
      for (let panel = firstPanel; panel < ends.length; panel++) bordered |= 1 << ends[panel];

    const firstPiece = cells.length;
    for (let group = 0; group < count; group++) {
      const volume = sums[MOMENTS * group];
      const side = (signs >> deepest[group]) & 1;
      const isPiece = (bordered >> group) & 1;
      regions[group] = isPiece ? cells.length : volume > 0.5 ? ~cell : CLOSED;
      if (regions[group] === ~cell || regions[group] === firstPiece) sides[cell] = side;
      if (!isPiece) continue;
      central.push(cells.length === firstPiece ? 1 : 0);
      cells.push(cell);
      pieceSides.push(side);
      volumes.push(volume);
      deepestNodes.push(deepest[group]);
      for (let axis = 0; axis < 3; axis++) {
        centroids.push(volume > 0 ? sums[MOMENTS * group + 1 + axis] / volume : offsets[3 * deepest[group] + axis]);
      }
    }
    for (const ends of panels.pieces)
      for (let panel = firstPanel; panel < ends.length; panel++) ends[panel] = regions[ends[panel]];
    for (let node = 0; node < nodeCount; node++) nodeRegions[entry * nodeCount + node] = regions[groups[node]];
    if (folded) unresolved.push(cell);
  });
  const pieces = {
    cells: cells.finish(),
    sides: pieceSides.finish(),
    central: central.finish(),
    volumes: volumes.finish(),
    centroids: centroids.finish(),
    deepestNodes: deepestNodes.finish(),
  };
  return { pieces, panels, nodeRegions, unresolved };
}

/** Numbers the groups of nodes that edges join without crossing the surface, the centre's first. Returns how many. */
function groupNodes(
  subdivision: Subdivision,
  signs: number,
  values: Float64Array,
  groups: Uint8Array,
  deepest: Uint8Array,
): number {
  const { nodeCount, centre, adjacent } = subdivision;
  let count = 0;
  for (let left = 2 ** nodeCount - 1; left !== 0; count++) {
    const seed = count === 0 ? centre : 31 - Math.clz32(left);
    const sameSide = (signs >> seed) & 1 ? signs : ~signs;
    deepest[count] = seed;
    for (let front = 1 << seed; front !== 0;) {
      const node = 31 - Math.clz32(front);
      groups[node] = count;
      if (Math.abs(values[node]) > Math.abs(values[deepest[count]])) deepest[count] = node;
      left &= ~(1 << node);
      front = (front | adjacent[node]) & sameSide & left;
    }
  }
  return count;
}

const whole = new Float64Array(FACET_MOMENTS);

/** One panel for the six bins between two groups, or at a corner one for each. Returns how flat the surface is. */
function addPanels(bins: Float64Array, pair: number, inside: number, outside: number, panels: FlatPanels): number {
  const first = 6 * FACET_MOMENTS * pair;
  whole.fill(0);
  for (let bin = first; bin < first + 6 * FACET_MOMENTS; bin += FACET_MOMENTS) {
    if (bins[bin] > 0) for (let part = 0; part < FACET_MOMENTS; part++) whole[part] += bins[bin + part];
  }
  if (whole[0] < NEGLIGIBLE) return 1;
  const flatness = Math.sqrt(whole[MOMENTS] ** 2 + whole[MOMENTS + 1] ** 2 + whole[MOMENTS + 2] ** 2) / whole[0];
  const sums = flatness > FLAT ? whole : bins.subarray(first, first + 6 * FACET_MOMENTS);
  for (let at = 0; at < sums.length; at += FACET_MOMENTS) {
    if (sums[at] < NEGLIGIBLE) continue;
    panels.pieces[0].push(inside);
    panels.pieces[1].push(outside);
    for (let axis = 0; axis < 3; axis++) {
      panels.centroids.push(sums[at + 1 + axis] / sums[at]);
      panels.areaVectors.push(sums[at + MOMENTS + axis]);
    }
  }
  return flatness;
}
