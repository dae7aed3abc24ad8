import type { CheckedProblem } from '../problem/checked.ts';
import { cellLattice, indicesOf } from '../problem/grid.ts';
import { createLevelSet } from '../problem/level-set/index.ts';

const BATCH = 1 << 14;

/** For each cell, 1 if its centre lies inside the problem's interface. */
export function insideCells({ grid, periodic, interface: surface }: CheckedProblem): Uint8Array | undefined {
  if (!surface) return undefined;
  const { shape } = createLevelSet(surface.levelSet, grid, periodic);
  const lattice = cellLattice(grid);
  const inside = new Uint8Array(grid.cellCount);
  for (let first = 0; first < inside.length; first += BATCH) {
    const positions = new Float64Array(3 * Math.min(BATCH, inside.length - first));
    for (let point = 0; 3 * point < positions.length; point++) {
      const position = indicesOf(lattice.counts, first + point).map(
        (index, axis) => lattice.first[axis] + index * grid.spacing[axis],
      );
      positions.set(position, 3 * point);
    }
    inside.set(
      shape.values(positions).map((value) => Number(value < 0)),
      first,
    );
  }
  return inside;
}
