/**
 * A point is inside a closed surface where its winding number is not 0. So a mesh may be inside out, solids that
 * overlap are joined, and a shell that faces the other way within one is a cavity.
 */
import { extentOf, RESOLUTION, sizeOf } from './extent.ts';
import { MAX_DEPTH, type Tree, TRIANGLE_STRIDE } from './tree.ts';
import { crossing } from './triangle.ts';

const PROBES = 1000;

const stack = /* @__PURE__ */ new Int32Array(MAX_DEPTH + 2);

export function isInside({ triangles, boxes, firsts, sizes }: Tree, p: Float64Array): boolean {
  let winding = 0;
  stack[0] = 0;
  for (let top = 1; top > 0;) {
    const node = stack[--top];
    const box = 6 * node;
    if (p[1] < boxes[box + 1] || p[1] > boxes[box + 4] || p[2] < boxes[box + 2] || p[2] > boxes[box + 5]) continue;
    if (p[0] > boxes[box + 3]) continue;
    const first = firsts[node];
    for (let i = first; i < first + sizes[node]; i++) winding += crossing(triangles, TRIANGLE_STRIDE * i, p);
    if (sizes[node] > 0) continue;
    stack[top++] = first;
    stack[top++] = first + 1;
  }
  return winding !== 0;
}

/** Looks just off both faces of triangles all over the mesh. A signed volume would let an inside-out part cancel. */
export function enclosesVolume(tree: Tree): boolean {
  const { count, triangles: t } = tree;
  const step = RESOLUTION * sizeOf(extentOf(tree.boxes));
  for (let triangle = 0; triangle < count; triangle += Math.ceil(count / PROBES)) {
    for (const offset of [step, -step]) {
      const probe = new Float64Array(3).map((_, axis) => {
        const at = TRIANGLE_STRIDE * triangle + axis;
        return (t[at] + t[at + 3] + t[at + 6]) / 3 + offset * t[at + 9];
      });
      if (isInside(tree, probe)) return true;
    }
  }
  return false;
}
