/** Sums of measures and first moments over the clipped simplices of a cell. */
import { areaVector, type Clipping } from './subdivision.ts';

/** A measure, then its moments in x, y and z. */
export const MOMENTS = 4;
/** Those of a facet, then its area vector. */
export const FACET_MOMENTS = 7;

const area = new Float64Array(3);

/** Adds each part of a cell's simplices, or with `faceAxis` of one face's, to the group of its first point. */
export function addParts(
  dimension: number,
  clippings: readonly Clipping[],
  points: Float64Array,
  groups: Uint8Array,
  sums: Float64Array,
  faceAxis = -1,
): void {
  const size = faceAxis < 0 ? dimension + 1 : dimension;
  area.fill(0);
  for (const { parts } of clippings) {
    for (let at = 0; at < parts.length; at += size) {
      areaVector(points, parts, at, dimension, area);
      const measure =
        faceAxis < 0 ? heightTimesArea(points, parts[at], parts[at + dimension]) / dimension : area[faceAxis];
      addSimplex(points, parts, at, size, Math.abs(measure), sums, MOMENTS * groups[parts[at]]);
    }
  }
}

function heightTimesArea(points: Float64Array, base: number, apex: number): number {
  return (
    area[0] * (points[3 * apex] - points[3 * base]) +
    area[1] * (points[3 * apex + 1] - points[3 * base + 1]) +
    area[2] * (points[3 * apex + 2] - points[3 * base + 2])
  );
}

/** Adds each facet to bin 6·(groupCount·inside group + outside group) + the direction that it faces most. */
export function addFacets(
  dimension: number,
  clippings: readonly Clipping[],
  points: Float64Array,
  groups: Uint8Array,
  groupCount: number,
  sums: Float64Array,
): void {
  area.fill(0);
  for (const { facets } of clippings) {
    for (let at = 0; at < facets.length; at += 3 + dimension) {
      areaVector(points, facets, at + 3, dimension, area);
      const turn = facets[at + 2] ? 1 : -1;
      let axis = Math.abs(area[1]) > Math.abs(area[0]) ? 1 : 0;
      if (Math.abs(area[2]) > Math.abs(area[axis])) axis = 2;
      const pair = groupCount * groups[facets[at]] + groups[facets[at + 1]];
      const bin = FACET_MOMENTS * (6 * pair + 2 * axis + (turn * area[axis] > 0 ? 1 : 0));
      const measure = Math.sqrt(area[0] * area[0] + area[1] * area[1] + area[2] * area[2]);
      addSimplex(points, facets, at + 3, dimension, measure, sums, bin);
      for (let part = 0; part < 3; part++) sums[bin + MOMENTS + part] += turn * area[part];
    }
  }
}

function addSimplex(
  points: Float64Array,
  list: Uint16Array,
  at: number,
  size: number,
  measure: number,
  sums: Float64Array,
  to: number,
): void {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let corner = at; corner < at + size; corner++) {
    const point = 3 * list[corner];
    x += points[point];
    y += points[point + 1];
    z += points[point + 2];
  }
  const share = measure / size;
  sums[to] += measure;
  sums[to + 1] += share * x;
  sums[to + 2] += share * y;
  sums[to + 3] += share * z;
}
