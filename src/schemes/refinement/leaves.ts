/**
 * The unknowns of a composite grid. To the solver a refined cell of the base grid is a cell with many unknowns: its first
 * open leaf is its own, and the others are extra ones.
 */
import { cellBeyond } from '../../geometry/box.ts';
import { counting, indicesWhere, NONE } from '../../multigrid/groups.ts';
import { joined } from '../../multigrid/graph.ts';
import { product } from '../../multigrid/shape.ts';
import type { CheckedHostField, CheckedProblem } from '../../problem/checked.ts';
import { checkSamplesAt, sampleAt, type Rule } from '../../problem/sample.ts';
import type { FieldOf } from '../cut-cell/materials.ts';
import type { Mesh } from './mesh.ts';

/** In place of a side: an unknown that is not sampled. */
export const NO_SIDE = 255;

export interface Leaves {
  readonly mesh: Mesh;
  /** The node of each unknown. A solid cell has its own. */
  readonly nodes: Uint32Array;
  /** The unknown of each node, or NONE. */
  readonly unknowns: Uint32Array;
  readonly extraCells: Uint32Array;
  /** The side of each unknown; NO_SIDE in solids, and where a surface provides the row. */
  readonly sides: Uint8Array;
  /** 1 for an unknown whose row the box's stencil does not give. */
  readonly inBand: Uint8Array;
}

export function leavesOf(mesh: Mesh): Uint32Array {
  return indicesWhere(mesh.nodeCount, (node) => mesh.firstChildren[node] === 0);
}

/** `pieces` are the nodes of the further pieces of cut cells, whose unknowns come last. All start on side 0. */
export function numberLeaves(
  mesh: Mesh,
  periodic: CheckedProblem['periodic'],
  open: Uint32Array,
  pieces: Uint32Array = new Uint32Array(0),
): Leaves {
  const base = { ...mesh.grids[0], periodic };
  const [own, unknowns] = [counting(base.cellCount), new Uint32Array(mesh.nodeCount).fill(NONE)];
  const isOpen = new Uint8Array(base.cellCount);
  const further = open.filter((node) => {
    const cell = mesh.cellAt(0, node);
    if (isOpen[cell]) return true;
    [isOpen[cell], own[cell], unknowns[node]] = [1, node, cell];
    return false;
  });
  further.forEach((node, extra) => (unknowns[node] = base.cellCount + extra));
  const nodes = joined(own, joined(further, pieces));
  const [sides, inBand] = [new Uint8Array(nodes.length), new Uint8Array(nodes.length).fill(1, base.cellCount)];
  for (let cell = 0; cell < base.cellCount; cell++) {
    if (!isOpen[cell]) sides[cell] = NO_SIDE;
    if (!isOpen[cell] || own[cell] === cell) continue;
    inBand[cell] = 1;
    for (let direction = 0; direction < 2 * base.dimension; direction++) {
      const other = cellBeyond(base, cell, direction);
      if (other >= 0) inBand[other] = isOpen[other];
    }
  }
  return {
    mesh,
    nodes,
    unknowns,
    extraCells: nodes.subarray(base.cellCount).map((node) => mesh.cellAt(0, node)),
    sides,
    inBand,
  };
}

export function openLeaves(mesh: Mesh, periodic: CheckedProblem['periodic'], solid: CheckedHostField): Leaves {
  const leaves = leavesOf(mesh);
  const closed = sampleNodes(mesh, leaves, solid, 'finite');
  return numberLeaves(
    mesh,
    periodic,
    leaves.filter((_, leaf) => closed[leaf] === 0),
  );
}

/** The share of a cell of the base grid that each level's cells have. */
export function volumesOf({ widths }: Mesh): number[] {
  return widths.map((width) => product(width) / product(widths[0]));
}

/** Checked. An array is on the base grid, and a finer cell takes the value of the cell that it lies in. */
export function sampleNodes(
  mesh: Mesh,
  nodes: Uint32Array,
  field: CheckedHostField,
  rule: Rule,
  time = 0,
): Float64Array {
  if (field.kind === 'constant') return new Float64Array(nodes.length).fill(field.value);
  const [points, [base]] = [{ positions: mesh.positionsOf(nodes) }, mesh.grids];
  return checkSamplesAt(field.name, sampleAt(field, points, base, time) as Float64Array, rule, points, base);
}

/** A value for each unknown from the field of its side, and NaN where there is none. */
export function sampleLeaves({ mesh, nodes, sides }: Leaves, fieldOf: FieldOf, rule: Rule, time = 0): Float64Array {
  const values = new Float64Array(nodes.length).fill(NaN);
  const lastSide = sides.reduce((most, side) => (side === NO_SIDE ? most : Math.max(most, side)), 0);
  for (let side = 0; side <= lastSide; side++) {
    const field = fieldOf(side);
    if (!field) continue;
    const members = indicesWhere(nodes.length, (unknown) => sides[unknown] === side);
    const samples = sampleNodes(
      mesh,
      members.map((unknown) => nodes[unknown]),
      field,
      rule,
      time,
    );
    for (let at = 0; at < members.length; at++) values[members[at]] = samples[at];
  }
  return values;
}
