import { forEachLink, type Stencil } from './stencil.ts';

/** The connected regions in which neither a wall nor σ fixes the level of u. Each has the constants as a null space. */
export interface FloatingRegions {
  /** For each cell, the number of its floating region, or −1. */
  readonly labels: Int32Array;
  readonly sizes: readonly number[];
}

export function floatingRegions(stencil: Stencil): FloatingRegions {
  const { cellCount, open, sigma, walls } = stencil;
  const labels = firstCellsOfRegions(stencil);
  const anchored = new Uint8Array(cellCount);
  for (const { cell, conductance } of walls) if (conductance !== 0) anchored[labels[cell]] = 1;
  for (let cell = 0; cell < cellCount; cell++) if (open[cell] && sigma(cell) !== 0) anchored[labels[cell]] = 1;

  const sizes: number[] = [];
  for (let cell = 0; cell < cellCount; cell++) {
    const first = labels[cell];
    if (!open[cell] || anchored[first]) labels[cell] = -1;
    else {
      labels[cell] = first === cell ? sizes.push(0) - 1 : labels[first];
      sizes[labels[cell]]++;
    }
  }
  return { labels, sizes };
}

/** Union–find, with every parent before its child. */
function firstCellsOfRegions(stencil: Stencil): Int32Array {
  const parents = new Int32Array(stencil.cellCount);
  // Without solids the box is one region, whose first cell is 0.
  if (!stencil.open.includes(0)) return parents;
  for (let cell = 0; cell < parents.length; cell++) parents[cell] = cell;
  const root = (cell: number): number => {
    while (parents[cell] !== cell) {
      parents[cell] = parents[parents[cell]];
      cell = parents[cell];
    }
    return cell;
  };
  forEachLink(stencil, (lower, upper) => {
    const one = root(lower);
    const other = root(upper);
    parents[Math.max(one, other)] = Math.min(one, other);
  });
  for (let cell = 0; cell < parents.length; cell++) parents[cell] = parents[parents[cell]];
  return parents;
}

/** The second pass removes the rounding error of the first, so that a constant leaves exactly zero. */
export function removeMeans(values: Float64Array, { labels, sizes }: FloatingRegions): void {
  if (sizes.length === 0) return;
  for (let pass = 0; pass < 2; pass++) {
    const sums = new Float64Array(sizes.length);
    for (let cell = 0; cell < values.length; cell++) if (labels[cell] >= 0) sums[labels[cell]] += values[cell];
    const means = sums.map((sum, region) => sum / sizes[region]);
    for (let cell = 0; cell < values.length; cell++) if (labels[cell] >= 0) values[cell] -= means[labels[cell]];
  }
}
