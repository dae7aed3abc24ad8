/** The unknowns of a composite grid, and fields at their centres. */
import { NONE } from '../../operator/band-rows.ts';
import type { CheckedHostField } from '../../problem/checked.ts';
import { checkSamplesAt, sampleAt, type Rule } from '../../problem/sample.ts';
import type { Mesh } from './mesh.ts';

/** In place of a side: a cell that is not sampled. */
export const NO_SIDE = 255;

/** Each open leaf has an unknown, in the order of the nodes. The further pieces of cut cells follow. */
export interface Cells {
  readonly mesh: Mesh;
  /** The node of each unknown. */
  readonly nodes: Uint32Array;
  /** The unknown of each node, or NONE. */
  readonly unknowns: Uint32Array;
  /** The side of each unknown, with NO_SIDE for those whose rows a surface provides. */
  readonly sides: Uint8Array;
}

/** 0, 1, 2, … */
export function counting(length: number): Uint32Array<ArrayBuffer> {
  const numbers = new Uint32Array(length);
  for (let index = 0; index < length; index++) numbers[index] = index;
  return numbers;
}

export function leavesOf(mesh: Mesh): Uint32Array {
  return counting(mesh.nodeCount).filter((node) => mesh.firstChildren[node] === 0);
}

export function numberCells(mesh: Mesh, open: Uint32Array, extraNodes: ArrayLike<number> = []): Cells {
  const unknowns = new Uint32Array(mesh.nodeCount).fill(NONE);
  open.forEach((node, unknown) => (unknowns[node] = unknown));
  const nodes = new Uint32Array(open.length + extraNodes.length);
  nodes.set(open);
  nodes.set(extraNodes, open.length);
  return { mesh, nodes, unknowns, sides: new Uint8Array(nodes.length) };
}

export function openCells(mesh: Mesh, solid: CheckedHostField): Cells {
  const leaves = leavesOf(mesh);
  const closed = sampleNodes(mesh, leaves, solid, 'finite');
  return numberCells(
    mesh,
    leaves.filter((_, leaf) => closed[leaf] === 0),
  );
}

/** Checked. An array is on the base grid, and a finer cell takes the value of the cell that it lies in. */
function sampleNodes(mesh: Mesh, nodes: Uint32Array, field: CheckedHostField, rule: Rule, time = 0): Float64Array {
  if (field.kind === 'constant') return new Float64Array(nodes.length).fill(field.value);
  const [points, [base]] = [{ positions: mesh.positionsOf(nodes) }, mesh.grids];
  return checkSamplesAt(field.name, sampleAt(field, points, base, time) as Float64Array, rule, points, base);
}

/** A value for each unknown from the field of its side, and NaN where there is none. */
export function sampleCells(
  { mesh, nodes, sides }: Cells,
  fieldOf: (side: number) => CheckedHostField | undefined,
  rule: Rule,
  time = 0,
): Float64Array {
  const values = new Float64Array(nodes.length).fill(NaN);
  for (const side of new Set(sides)) {
    const field = side !== NO_SIDE && fieldOf(side);
    if (!field) continue;
    const members = nodes.filter((_, unknown) => sides[unknown] === side);
    const samples = sampleNodes(mesh, members, field, rule, time);
    for (let unknown = 0, next = 0; next < samples.length; unknown++) {
      if (sides[unknown] === side) values[unknown] = samples[next++];
    }
  }
  return values;
}
