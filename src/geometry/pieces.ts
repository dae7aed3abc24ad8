/** Divides each crossed cell into its connected pieces, and the surface between them into panels. */
import type { Box } from './box.ts';
import type { ClippedCell } from './clipped-cells.ts';
import { List } from './list.ts';
import { addFacets, addParts, FACET_MOMENTS, MOMENTS } from './moments.ts';
import { subdivisionOf } from './subdivision.ts';
import { CLOSED, type Pieces } from './types.ts';

/** Snapping leaves an area either far above this share of a face, or 0 but for rounding. */
export const NEGLIGIBLE = 1e-13;
/** A surface whose area vector is shorter than this share of its area turns a corner: about 30° between equal parts. */
const FLAT = 0.965;
/** Below this share it folds back on itself within the cell. A cube's corner has 0.58. */
const FOLDED = 0.5;

/** The panels of one level set in a unit cell, before they are scaled and moved onto the surface. */
export interface FlatPanels {
  readonly pieces: readonly [number[], number[]];
  readonly centroids: List<Float64Array>;
  readonly areaVectors: List<Float64Array>;
  /** The cells in which the surface folds back on itself. */
  readonly folded: number[];
}

export interface Division {
  readonly pieces: Pieces;
  /** By level set. */
  readonly panels: readonly FlatPanels[];
  /** The region of a marker of a clipped cell, or CLOSED if snapping left nothing of it. */
  regionAt(entry: number, marker: number): number;
}

/** A cell of which one piece remains is whole after all, and `sides` takes that piece's side. */
export function divideCells(
  { dimension }: Box,
  clipped: readonly ClippedCell[],
  levelSetCount: number,
  sides: Uint8Array,
): Division {
  const { nodeCount } = subdivisionOf(dimension);
  const expected = 2 * clipped.length;
  const vectors = (): List<Float64Array> => new List(Float64Array, 3 * expected);
  const [cells, volumes] = [new List(Uint32Array, expected), new List(Float64Array, expected)];
  const [pieceSides, central] = [new List(Uint8Array, expected), new List(Uint8Array, expected)];
  const [centroids, innermost] = [vectors(), vectors()];
  const panels = Array.from({ length: levelSetCount }, (): FlatPanels => ({
    pieces: [[], []],
    centroids: vectors(),
    areaVectors: vectors(),
    folded: [],
  }));
  const [firstMarkers, markerRegions] = [
    new Int32Array(clipped.length),
    new List(Int32Array, nodeCount * clipped.length),
  ];
  let [sums, bins] = [new Float64Array(0), new Float64Array(0)];

  clipped.forEach((clippedCell, entry) => {
    const { cell } = clippedCell;
    const [points, clippings, groups] = [clippedCell.points(), clippedCell.clippings(), clippedCell.groups()];
    const count = groups.sides.length;
    const binCount = 6 * FACET_MOMENTS * count ** 2;
    if (bins.length < binCount) [sums, bins] = [new Float64Array(MOMENTS * count), new Float64Array(binCount)];
    addParts(dimension, clippings, points, groups.ofMarker, sums.fill(0));
    addFacets(dimension, clippings, points, groups.ofMarker, count, bins.fill(0, 0, binCount));

    // Panels name groups at first. A group that borders one is a piece.
    const firstPanels = panels.map(({ pieces }) => pieces[0].length);
    const isPiece: boolean[] = [];
    for (let pair = 0; pair < count ** 2; pair++) {
      const [inside, outside] = [Math.floor(pair / count), pair % count];
      if (groups.sides[inside] >= groups.sides[outside]) continue;
      const own = panels[groups.sides[inside]];
      const before = own.pieces[0].length;
      if (addPanels(bins, pair, inside, outside, own) < FOLDED) own.folded.push(cell);
      if (own.pieces[0].length > before) isPiece[inside] = isPiece[outside] = true;
    }

    const firstPiece = cells.length;
    const regions = groups.sides.map((side, group) => {
      const [volume, deepest] = [sums[MOMENTS * group], groups.deepest[group]];
      const region = isPiece[group] ? cells.length : volume > 0.5 ? ~cell : CLOSED;
      if (region === ~cell || region === firstPiece) sides[cell] = side;
      if (!isPiece[group]) return region;
      central.push(region === firstPiece ? 1 : 0);
      cells.push(cell);
      pieceSides.push(side);
      volumes.push(volume);
      for (let axis = 0; axis < 3; axis++) {
        const centroid = volume > 0 ? sums[MOMENTS * group + 1 + axis] / volume : points[3 * deepest + axis];
        centroids.push(centroid);
        innermost.push(deepest < nodeCount ? points[3 * deepest + axis] : centroid);
      }
      return region;
    });
    panels.forEach(({ pieces }, side) => {
      for (const ends of pieces) for (let at = firstPanels[side]; at < ends.length; at++) ends[at] = regions[ends[at]];
    });
    firstMarkers[entry] = markerRegions.length;
    for (const group of groups.ofMarker) markerRegions.push(regions[group]);
  });
  const pieces = {
    cells: cells.finish(),
    sides: pieceSides.finish(),
    central: central.finish(),
    volumes: volumes.finish(),
    centroids: centroids.finish(),
    innermost: innermost.finish(),
  };
  const regions = markerRegions.finish();
  return { pieces, panels, regionAt: (entry, marker) => regions[firstMarkers[entry] + marker] };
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
