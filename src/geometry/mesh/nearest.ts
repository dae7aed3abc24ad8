import { MAX_DEPTH, type Tree, TRIANGLE_STRIDE } from './tree.ts';
import { distanceSquared } from './triangle.ts';

function boxDistanceSquared(boxes: Float64Array, node: number, p: Float64Array): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const below = boxes[6 * node + axis] - p[axis];
    const above = p[axis] - boxes[6 * node + 3 + axis];
    // g + |g| is 2·max(g, 0), with no branch to mispredict.
    const twiceGap = below + Math.abs(below) + (above + Math.abs(above));
    sum += twiceGap * twiceGap;
  }
  return sum / 4;
}

/**
 * Gives the distance from a point to the nearest triangle, or `reach` if that is less. Points tend to come in
 * clusters, so each search starts with the bound from the last one's triangle.
 */
export function distanceFinder({ triangles, boxes, firsts, sizes }: Tree): (p: Float64Array, reach: number) => number {
  const nodes = new Int32Array(MAX_DEPTH + 2);
  const gaps = new Float64Array(MAX_DEPTH + 2);
  let nearest = 0;

  return (p, reach) => {
    const limit = reach * reach;
    let best = Math.min(limit, distanceSquared(triangles, TRIANGLE_STRIDE * nearest, p, limit));
    nodes[0] = 0;
    gaps[0] = 0;
    for (let top = 1; top > 0;) {
      if (gaps[--top] >= best) continue;
      const first = firsts[nodes[top]];
      const size = sizes[nodes[top]];
      for (let i = first; i < first + size; i++) {
        const candidate = distanceSquared(triangles, TRIANGLE_STRIDE * i, p, best);
        if (candidate >= best) continue;
        best = candidate;
        nearest = i;
      }
      if (size > 0) continue;
      const one = boxDistanceSquared(boxes, first, p);
      const other = boxDistanceSquared(boxes, first + 1, p);
      // The nearer child goes on top.
      const oneOnTop = Number(one < other);
      nodes[top + oneOnTop] = first;
      gaps[top + oneOnTop] = one;
      nodes[top + 1 - oneOnTop] = first + 1;
      gaps[top + 1 - oneOnTop] = other;
      top += 2;
    }
    return best < limit ? Math.sqrt(best) : reach;
  };
}
