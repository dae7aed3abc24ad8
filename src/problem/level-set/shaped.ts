import type { LevelSet } from '../../geometry/level-set.ts';

export interface ShapeResult {
  readonly shape: LevelSet;
  readonly warnings: string[];
}

/** All inside, or all outside. */
export function uniform(sign: -1 | 1): LevelSet {
  return { values: (positions) => new Float64Array(positions.length / 3).fill(sign), signOver: () => sign };
}
