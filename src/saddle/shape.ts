/** The sizes of the grids, and how a vector lies on one. shaders/saddle/level.wgsl describes the same layout. */
import type { Triple } from '../problem/checked.ts';
import { finestSpacing, perAxis } from '../problem/grid.ts';
import type { CheckedSaddle, Side } from '../problem/saddle/checked.ts';

/**
 * The most unknowns of the last grid, unless it has only two cells a side. It exceeds the scalar limit because a cell has
 * several, and a thin film cannot be smoothed on grids that are coarsened further.
 */
const BOTTOM_LENGTH = 400;
/** Cells count as stretched if they are this much longer than they are wide. */
const STRETCH = 1.5;

export class Shape {
  readonly problem: CheckedSaddle;
  readonly cells: Triple;
  readonly sites: Triple;
  /** In units of the finest spacing of all. */
  readonly spacing: Triple;
  /** 1/h as the kernels have it; 0 along an axis on which nothing can vary. */
  readonly inverse: Triple;
  /** From one field to the next. */
  readonly stride: number;
  readonly fields: number;

  constructor(problem: CheckedSaddle, cells: Triple = problem.grid.cells) {
    const { grid, periodic, pores } = problem;
    const walled = perAxis((axis) => axis < grid.dimension && !periodic[axis]);
    this.problem = problem;
    this.cells = cells;
    this.sites = perAxis((axis) => cells[axis] + Number(walled[axis]));
    this.spacing = perAxis((axis) => (grid.spacing[axis] / lengthUnit(problem)) * (grid.cells[axis] / cells[axis]));
    this.inverse = perAxis((axis) => (this.sites[axis] > 1 ? Math.fround(1 / this.spacing[axis]) : 0));
    this.stride = 4 * Math.ceil((this.sites[0] * this.sites[1] * this.sites[2]) / 4);
    this.fields = grid.dimension + (pores ? 2 : 1);
  }

  get dimension(): number {
    return this.problem.grid.dimension;
  }

  get axes(): number[] {
    return [0, 1, 2].slice(0, this.dimension);
  }

  get length(): number {
    return this.fields * this.stride;
  }

  get cellCount(): number {
    return this.cells[0] * this.cells[1] * this.cells[2];
  }

  /** The longest edge of the box, in the unit of `spacing`. */
  get longestEdge(): number {
    return Math.max(...this.axes.map((axis) => this.cells[axis] * this.spacing[axis]));
  }

  /** The cells of one colour, and a few more if a row has an odd number. */
  get halfCount(): number {
    return Math.ceil(this.cells[0] / 2) * this.cells[1] * this.cells[2];
  }

  /** Of a field at a site, or at its neighbour `step` sites along `axis`. */
  slot(field: number, at: Triple, axis = 0, step = 0): number {
    const { sites } = this;
    const plain = field * this.stride + at[0] + sites[0] * (at[1] + sites[1] * at[2]);
    if (step === 0) return plain;
    const moved = ((at[axis] + step + sites[axis]) % sites[axis]) - at[axis];
    return plain + moved * (axis > 0 ? sites[0] : 1) * (axis > 1 ? sites[1] : 1);
  }

  /** Whether the field lies on the faces across `axis`, and not at the centres. */
  onFaces(field: number, axis: number): boolean {
    return field === axis && field < this.dimension && !this.problem.collocated;
  }

  /** How many entries the field has along each axis. */
  counts(field: number): Triple {
    return perAxis((axis) => (this.onFaces(field, axis) ? this.sites : this.cells)[axis]);
  }

  /** Those of `axes` along which the cells are narrowest, or nearly so. */
  narrowest(axes: readonly number[]): number[] {
    const least = Math.min(...axes.map((axis) => this.spacing[axis]));
    return axes.filter((axis) => this.spacing[axis] < STRETCH * least);
  }

  /** Point relaxation smooths only along the narrow axes of a stretched cell, so only those are halved for it. */
  coarser(byLines: boolean): Shape | undefined {
    const divisible = this.axes.filter((axis) => this.cells[axis] > 2);
    if (this.length <= BOTTOM_LENGTH || divisible.length === 0) return undefined;
    const halved = byLines ? divisible : this.narrowest(divisible);
    return new Shape(
      this.problem,
      perAxis((axis) => Math.ceil(this.cells[axis] / (halved.includes(axis) ? 2 : 1))),
    );
  }
}

export function lengthUnit({ grid }: CheckedSaddle): number {
  return finestSpacing(grid);
}

/** Whether a side prescribes the field, so that its corrections are 0 there. */
export function vanishesOn({ dimension }: Shape, field: number, { axis, kind, pressure }: Side): boolean {
  if (field >= dimension) return field > dimension && pressure !== undefined;
  return kind === 'fixed' || (kind === 'slip' && field === axis);
}

/** Visits a box of indices with x fastest. `at` is reused from one visit to the next. */
export function forEachIndex(counts: Triple, visit: (at: Triple, index: number) => void): void {
  const at: [number, number, number] = [0, 0, 0];
  let index = 0;
  for (at[2] = 0; at[2] < counts[2]; at[2]++) {
    for (at[1] = 0; at[1] < counts[1]; at[1]++) for (at[0] = 0; at[0] < counts[0]; at[0]++) visit(at, index++);
  }
}
