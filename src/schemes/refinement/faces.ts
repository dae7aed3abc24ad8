/** The faces between the leaves of a composite grid, and those on its walls. */
import { NONE } from '../../operator/band-rows.ts';
import { cellBeyond } from '../../geometry/box.ts';
import { List } from '../../geometry/list.ts';
import { product } from '../../multigrid/shape.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { NO_SIDE, type Leaves } from './leaves.ts';

/** Between unknowns. A face is a whole side of its `from` cell, so that is the finer of the two. */
export interface Faces {
  readonly from: Uint32Array;
  /** NONE at a wall. */
  readonly to: Uint32Array;
  /** 2·axis + end, seen from `from`. */
  readonly directions: Uint8Array;
  /** The first and the end of each run of faces that make up a side of a coarser cell. */
  readonly junctions: readonly (readonly [number, number])[];
}

/** Those of the band's leaves, but not of solids, nor of the cells whose rows a surface provides. */
export function facesOf({ mesh, unknowns, sides, inBand }: Leaves, periodic: CheckedProblem['periodic']): Faces {
  const { firstChildren, depths, splits, places } = mesh;
  const base = { ...mesh.grids[0], periodic };
  const expected = Math.ceil(1.1 * base.dimension * inBand.reduce((sum, is) => sum + is, 0)) + 64;
  const [from, to] = [new List(Uint32Array, expected), new List(Uint32Array, expected)];
  const directions = new List(Uint8Array, expected);
  const junctions: [number, number][] = [];
  const isOrdinary = (node: number): boolean => unknowns[node] !== NONE && sides[unknowns[node]] !== NO_SIDE;

  /** Calls back with the offset of each child on the low side of an axis, the stride along it, and the count. */
  function forEachLine(
    node: number,
    axis: number,
    visit: (child: number, stride: number, count: number) => void,
  ): void {
    const split = splits[depths[node]];
    const stride = axis === 0 ? 1 : axis === 1 ? split[0] : split[0] * split[1];
    const children = product(split);
    for (let slab = 0; slab < children; slab += stride * split[axis]) {
      for (let child = slab; child < slab + stride; child++) visit(child, stride, split[axis]);
    }
  }

  /** The leaves along one side of a node face `other`, which is a leaf or NONE. */
  function addSide(node: number, direction: number, other: number): void {
    const first = firstChildren[node];
    if (first !== 0) {
      return forEachLine(node, direction >> 1, (child, stride, count) =>
        addSide(first + child + (direction & 1) * stride * (count - 1), direction, other),
      );
    }
    if (!isOrdinary(node) || !(inBand[unknowns[node]] || (other !== NONE && inBand[unknowns[other]]))) return;
    from.push(unknowns[node]);
    to.push(other === NONE ? NONE : unknowns[other]);
    directions.push(direction);
  }

  function join(low: number, high: number, axis: number): void {
    const lowFirst = firstChildren[low];
    const highFirst = firstChildren[high];
    if (lowFirst !== 0 && highFirst !== 0) {
      return forEachLine(low, axis, (child, stride, count) =>
        join(lowFirst + child + stride * (count - 1), highFirst + child, axis),
      );
    }
    const start = from.length;
    if (highFirst === 0 && isOrdinary(high)) addSide(low, 2 * axis + 1, high);
    else if (highFirst !== 0 && isOrdinary(low)) addSide(high, 2 * axis, low);
    if (from.length > start + 1) junctions.push([start, from.length]);
  }

  for (let node = 0; node < mesh.nodeCount; node++) {
    const first = firstChildren[node];
    for (let axis = 0; axis < base.dimension; axis++) {
      if (first !== 0) {
        forEachLine(node, axis, (child, stride, count) => {
          for (let step = 1; step < count; step++)
            join(first + child + (step - 1) * stride, first + child + step * stride, axis);
        });
      }
      if (node >= base.cellCount) continue;
      const next = cellBeyond(base, node, 2 * axis + 1);
      if (next >= 0) join(node, next, axis);
      else addSide(node, 2 * axis + 1, NONE);
      if (!periodic[axis] && places[3 * node + axis] === 0) addSide(node, 2 * axis, NONE);
    }
  }
  return { from: from.finish(), to: to.finish(), directions: directions.finish(), junctions };
}
