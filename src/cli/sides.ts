import type { CheckedProblem } from '../problem/checked.ts';
import { cellLattice } from '../problem/grid.ts';
import { createLevelSet } from '../problem/level-set/index.ts';
import { sampleNearSurface } from '../problem/level-set/sample.ts';

/** For each cell, 1 if its centre lies inside the problem's interface. */
export function insideCells({ grid, periodic, interface: surface }: CheckedProblem): Uint8Array | undefined {
  if (!surface) return undefined;
  const { shape } = createLevelSet(surface.levelSet, grid, periodic);
  return new Uint8Array(sampleNearSurface(shape, cellLattice(grid), 0).map((value) => Number(value < 0)));
}
