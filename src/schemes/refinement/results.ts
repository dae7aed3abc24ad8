/** What the values of a composite grid's unknowns say on its patches, and against an exact solution. */
import type { Patch, Report } from '../../solve/types.ts';
import type { Materials } from '../cut-cell/materials.ts';
import { product } from '../../multigrid/shape.ts';
import type { CellBox } from '../../problem/checked.ts';
import { perAxis } from '../../problem/grid.ts';
import { NO_SIDE, sampleLeaves, type Leaves } from './leaves.ts';
import { forEachCell, sizeOf, type Mesh } from './mesh.ts';

/** The side that a node's centre lies on. */
export type SideOfNode = (node: number) => number;

/**
 * For each node: a leaf's value, or the mean over the open part of a refined cell that is on its centre's side of the
 * surface. NaN where there is none.
 */
export function nodeValues({ mesh, nodes, sides }: Leaves, values: Float64Array, sideOf?: SideOfNode): Float64Array {
  const [means, open] = [new Float64Array(mesh.nodeCount).fill(NaN), new Float64Array(mesh.nodeCount)];
  nodes.forEach((node, unknown) => {
    if (sides[unknown] === NO_SIDE) return;
    means[node] = values[unknown];
    open[node] = 1;
  });
  for (let node = mesh.nodeCount - 1; node >= 0; node--) {
    const first = mesh.firstChildren[node];
    if (first === 0) continue;
    const count = product(mesh.splits[mesh.depths[node]]);
    let [sum, total] = [0, 0];
    for (let child = first; child < first + count; child++) {
      if (open[child] === 0 || sideOf?.(child) !== sideOf?.(node)) continue;
      sum += open[child] * means[child];
      total += open[child];
    }
    means[node] = sum / total;
    open[node] = total / count;
  }
  return means;
}

/** The base grid, then the patches level by level. */
export function patchesOf(mesh: Mesh, means: Float64Array): Patch[] {
  const patchOf = (level: number, box: CellBox): Patch => {
    const { dimension, cells, min, max, spacing } = mesh.grids[level];
    const corner = (lines: readonly number[]): number[] =>
      lines
        .slice(0, dimension)
        .map((line, axis) => (line === cells[axis] ? max[axis] : min[axis] + line * spacing[axis]));
    const values = new Float64Array(product(sizeOf(box)));
    let next = 0;
    forEachCell(box, (i, j, k) => (values[next++] = means[mesh.nodeAt(level, i, j, k)]));
    return {
      level,
      grid: { cells: sizeOf(box).slice(0, dimension), min: corner(box.low), max: corner(box.high) },
      values,
    };
  };
  const refined = mesh.levels.flatMap(({ boxes }, depth) =>
    boxes.map((box) => {
      const [low, high] = [box.low, box.high].map((lines) => perAxis((axis) => lines[axis] * mesh.splits[depth][axis]));
      return patchOf(depth + 1, { low, high });
    }),
  );
  return [patchOf(0, { low: [0, 0, 0], high: mesh.grids[0].cells }), ...refined];
}

/** Each leaf counts by its volume. Undefined if no side has an exact solution. */
export function leafError(leaves: Leaves, materials: Materials, values: Float64Array, time: number): Report['error'] {
  if (!materials.some((material) => material?.exact)) return undefined;
  const { mesh, nodes } = leaves;
  const volumes = mesh.widths.map(product);
  let [sum, max, total] = [0, 0, 0];
  sampleLeaves(leaves, (side) => materials[side]?.exact, 'finite', time).forEach((exact, unknown) => {
    if (Number.isNaN(exact)) return;
    const [error, volume] = [Math.abs(values[unknown] - exact), volumes[mesh.depths[nodes[unknown]]]];
    sum += volume * error;
    total += volume;
    max = Math.max(max, error);
  });
  return { l1: total && sum / total, max };
}
