/** A problem after validation: defaults filled in, expressions parsed, every grid padded to three axes. */
import type { NumericArray, SideName, SolverSettings } from './types.ts';

export type Triple = readonly [number, number, number];

/** Axes beyond `dimension` have one cell and spacing 1, and their centre is at 0. */
export interface Grid {
  readonly dimension: number;
  readonly cells: Triple;
  readonly min: Triple;
  readonly max: Triple;
  readonly spacing: Triple;
  readonly cellCount: number;
}

/** Evenly spaced points, x fastest: the centres of the cells, or of the faces on one side. */
export interface Lattice {
  readonly dimension: number;
  readonly counts: Triple;
  readonly first: Triple;
  readonly spacing: Triple;
}

/** `name` is the field's path in the problem, for messages. */
export type CheckedHostField = { readonly name: string } & (
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'array'; readonly data: NumericArray }
  | { readonly kind: 'formula'; readonly evaluate: (points: Lattice) => Float64Array }
);

export type CheckedField =
  CheckedHostField | { readonly name: string; readonly kind: 'buffer'; readonly buffer: GPUBuffer };

/** a·u + b·∂u/∂n = value. Dirichlet is a = 1, b = 0; Neumann is a = 0, b = 1. */
export interface Wall {
  readonly side: SideName;
  readonly axis: number;
  readonly end: 0 | 1;
  readonly a: CheckedHostField;
  readonly b: CheckedHostField;
  readonly value: CheckedHostField;
}

export interface CheckedProblem {
  readonly grid: Grid;
  readonly beta: CheckedField;
  readonly sigma: CheckedField;
  readonly source: CheckedField;
  readonly solid: CheckedField;
  readonly periodic: readonly [boolean, boolean, boolean];
  /** Both sides of each axis below `dimension` that is not periodic, in the order xMin, xMax, yMin, … */
  readonly walls: readonly Wall[];
  readonly exact: CheckedHostField | undefined;
  readonly solver: Required<SolverSettings>;
}
