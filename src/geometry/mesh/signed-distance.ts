import type { LevelSet } from '../level-set.ts';
import { distanceFinder } from './nearest.ts';
import type { Tree } from './tree.ts';
import { isInside } from './winding.ts';

/**
 * The distance to a closed surface of at least one triangle, negative inside. It is never quite 0, so that a face
 * buried between two solids stays inside.
 */
export function signedDistance(tree: Tree, dimension: number): LevelSet {
  const distanceTo = distanceFinder(tree);
  const rounding = Number.EPSILON * Math.max(...tree.boxes.subarray(0, 6).map(Math.abs));
  const margin = 1000 * rounding;
  const point = new Float64Array(3);

  return {
    values(positions) {
      const values = new Float64Array(positions.length / 3);
      let [sign, lastDistance] = [0, -Infinity];
      for (let index = 0; index < values.length; index++) {
        let stepSquared = 0;
        for (let axis = 0; axis < dimension; axis++) {
          const step = positions[3 * index + axis] - point[axis];
          stepSquared += step * step;
          point[axis] = positions[3 * index + axis];
        }
        const distance = distanceTo(point, Infinity);
        // Where the empty balls around two points overlap, no surface lies between them.
        const sameSide = distance + lastDistance > 1.001 * Math.sqrt(stepSquared) + margin;
        if (!sameSide) sign = isInside(tree, point) ? -1 : 1;
        values[index] = sign * Math.max(distance, rounding / 4);
        lastDistance = distance;
      }
      return values;
    },
    signOver(min, max) {
      let radiusSquared = 0;
      for (let axis = 0; axis < dimension; axis++) {
        point[axis] = (min[axis] + max[axis]) / 2;
        radiusSquared += ((max[axis] - min[axis]) / 2) ** 2;
      }
      const reach = 1.001 * Math.sqrt(radiusSquared) + margin;
      if (distanceTo(point, reach) < reach) return 0;
      return isInside(tree, point) ? -1 : 1;
    },
  };
}
