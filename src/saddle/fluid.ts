/** Which cells and faces the fluid has, and which of its regions are closed. */
import { connectedComponents } from '../geometry/components.ts';
import { cellsBehind } from '../operator/wall-beta.ts';
import type { Triple } from '../problem/checked.ts';
import { indicesOf } from '../problem/grid.ts';
import { forEachIndex, type Shape } from './shape.ts';

function closedRegionsOf(shape: Shape, solid: Uint8Array = new Uint8Array(shape.cellCount)): Int32Array[] {
  const { grid, periodic, walls } = shape.problem;
  const { labels, members } = connectedComponents({ ...grid, periodic }, solid);
  const isOpen = new Uint8Array(members.length);
  for (const wall of walls.filter(({ kind }) => kind === 'open')) {
    for (const cell of cellsBehind(grid, wall)) isOpen[labels[cell] - 1] = 1;
  }
  return members
    .filter((cells, region) => !isOpen[region] && !solid[cells[0]])
    .map((cells) => cells.map((cell) => shape.slot(0, indicesOf(grid.cells, cell))));
}

export class Fluid {
  readonly #shape: Shape;
  /** By site. */
  readonly #solid: Uint8Array;
  /** The sites of each connected region that reaches no open side: there, nothing fixes the level of the pressure. */
  readonly closedRegions: Int32Array[];
  readonly hasSolids: boolean;

  constructor(shape: Shape, solid: Uint8Array | undefined) {
    this.#shape = shape;
    this.hasSolids = solid !== undefined;
    this.#solid = new Uint8Array(shape.stride);
    if (solid) forEachIndex(shape.cells, (at, cell) => (this.#solid[shape.slot(0, at)] = solid[cell]));
    this.closedRegions = shape.problem.pores ? [] : closedRegionsOf(shape, solid);
  }

  isSolid(at: Triple): boolean {
    return this.isSolidSite(this.#shape.slot(0, at));
  }

  isSolidSite(site: number): boolean {
    return this.#solid[site] === 1;
  }

  touchesSolid(axis: number, at: Triple): boolean {
    return this.hasSolids && (this.isSolid(at) || this.#solid[this.#shape.slot(0, at, axis, -1)] === 1);
  }

  /** The share of a cell that the momentum row of an entry balances: 0 if the entry is not an unknown. */
  volumeOf(axis: number, at: Triple): number {
    const { problem, cells } = this.#shape;
    if (this.touchesSolid(axis, at)) return 0;
    if (problem.collocated || problem.periodic[axis] || (at[axis] > 0 && at[axis] < cells[axis])) return 1;
    const end = Number(at[axis] > 0);
    return problem.walls.some((wall) => wall.axis === axis && wall.end === end && wall.kind === 'open') ? 0.5 : 0;
  }
}
