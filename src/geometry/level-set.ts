/** What the geometry asks of a shape. */

export type Point = readonly [number, number, number];

/** φ is negative inside. It need not be a distance, nor smooth. Coordinates beyond the dimension are 0. */
export interface LevelSet {
  /** φ at points given as x, y, z, x, y, z, … Calls are cheapest with thousands of points at once. */
  values(positions: Float64Array): Float64Array;
  /**
   * −1 or 1 if φ is certain to have that sign all over a box, otherwise 0.
   * A level set that can never be certain, such as an opaque function, leaves this out.
   */
  signOver?(min: Point, max: Point): -1 | 0 | 1;
}
