/** A bounding-volume tree over triangles, in flat arrays. */
import { unitNormal } from './triangle.ts';

/** Nine coordinates and a unit normal. */
export const TRIANGLE_STRIDE = 12;

const LEAF_SIZE = 4;

/** Below this depth nodes are halved by count, which bounds the depth for any mesh. */
const SPATIAL_DEPTH = 48;
export const MAX_DEPTH = SPATIAL_DEPTH + 32;

export interface Tree {
  readonly count: number;
  /** In the order of the leaves. */
  readonly triangles: Float64Array;
  /** For each node, the lowest corner of its box and then the highest. Node 0 is the root. */
  readonly boxes: Float64Array;
  /** For a leaf, its first triangle. For another node, the first of its two adjacent children. */
  readonly firsts: Int32Array;
  /** The triangles in a leaf, and 0 for another node. */
  readonly sizes: Uint8Array;
}

/** The middle of each triangle's box. */
function centresOf(corners: Float64Array): Float64Array {
  return new Float64Array(corners.length / 3).map((_, index) => {
    const at = 3 * index - 2 * (index % 3);
    return (
      (Math.min(corners[at], corners[at + 3], corners[at + 6]) +
        Math.max(corners[at], corners[at + 3], corners[at + 6])) /
      2
    );
  });
}

/** Parts a run of `order` at the middle of its centres' longest side, and returns where the second part starts. */
function partition(order: Int32Array, centres: Float64Array, start: number, end: number): number {
  let [axis, longest, middle] = [0, 0, -Infinity];
  for (let candidate = 0; candidate < 3; candidate++) {
    let [low, high] = [Infinity, -Infinity];
    for (let i = start; i < end; i++) {
      const centre = centres[3 * order[i] + candidate];
      if (centre < low) low = centre;
      if (centre > high) high = centre;
    }
    if (high - low > longest) [axis, longest, middle] = [candidate, high - low, (low + high) / 2];
  }
  let split = start;
  for (let i = start; i < end; i++) {
    const triangle = order[i];
    if (centres[3 * triangle + axis] >= middle) continue;
    order[i] = order[split];
    order[split++] = triangle;
  }
  return split;
}

/** `corners` has nine numbers for each triangle. */
export function buildTree(corners: Float64Array): Tree {
  const count = corners.length / 9;
  const centres = centresOf(corners);
  const order = new Int32Array(count).map((_, triangle) => triangle);
  const triangles = new Float64Array(TRIANGLE_STRIDE * count);
  const boxes = new Float64Array(12 * count);
  const firsts = new Int32Array(2 * count);
  const sizes = new Uint8Array(2 * count);
  let nodeCount = 1;

  const enclose = (node: number, points: Float64Array, start: number, end: number): void => {
    for (let at = start; at < end; at++) {
      const low = 6 * node + ((at - start) % 3);
      boxes[low] = Math.min(boxes[low], points[at]);
      boxes[low + 3] = Math.max(boxes[low + 3], points[at]);
    }
  };
  const build = (node: number, start: number, end: number, depth: number): void => {
    boxes.fill(Infinity, 6 * node, 6 * node + 3).fill(-Infinity, 6 * node + 3, 6 * node + 6);
    if (end - start <= LEAF_SIZE) {
      firsts[node] = start;
      sizes[node] = end - start;
      for (let i = start; i < end; i++) {
        const at = 9 * order[i];
        triangles.set(corners.subarray(at, at + 9), TRIANGLE_STRIDE * i);
        triangles.set(unitNormal(corners, at), TRIANGLE_STRIDE * i + 9);
        enclose(node, corners, at, at + 9);
      }
      return;
    }
    let split = depth < SPATIAL_DEPTH ? partition(order, centres, start, end) : start;
    if (split === start || split === end) split = (start + end) >> 1;
    const child = (firsts[node] = nodeCount);
    nodeCount += 2;
    build(child, start, split, depth + 1);
    build(child + 1, split, end, depth + 1);
    enclose(node, boxes, 6 * child, 6 * child + 12);
  };
  if (count > 0) build(0, 0, count, 0);
  return { count, triangles, boxes: boxes.slice(0, 6 * nodeCount), firsts, sizes };
}
