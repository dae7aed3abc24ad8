/** A problem after validation: defaults filled in, expressions parsed, every grid padded to three axes. */
import type { Placement } from '../geometry/mesh/place.ts';
import type { Program } from './expression/program.ts';
import type { UserFunction } from './sample-function.ts';
import type { Mesh, NumericArray, SideName, SolverSettings } from './types.ts';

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

/** Points anywhere. Positions and normals run x, y, z, x, y, z, … with 0 beyond the dimension. */
export interface ScatteredPoints {
  readonly positions: Float64Array;
  /** These two are needed for the data on an interface or a body, and for nothing else. */
  readonly normals?: Float64Array;
  readonly curvatures?: Float64Array;
}

/** An expression or a function. */
export interface Formula {
  readonly kind: 'formula';
  /** What the user wrote. An array that stands in for a formula has none. */
  readonly definition?: Program | UserFunction;
  /** Never true in a problem without `time`. A function is assumed to, wherever that is allowed. */
  readonly dependsOnTime: boolean;
  /** Whether it is an expression with kappa in it. A function may read the curvature too. */
  readonly namesCurvature: boolean;
  readonly evaluate: (points: Lattice, time?: number) => Float64Array;
  readonly evaluateAt: (points: ScatteredPoints, time?: number) => Float64Array;
}

/** By 2·axis + end, for each face of that side: β at the face over β at the centre behind it. Absent where all are 1. */
export type WallRatios = readonly (Float64Array | undefined)[];

/** `name` is the field's path in the problem, for messages. */
export type CheckedHostField = { readonly name: string } & (
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'array'; readonly data: NumericArray; readonly wallRatios?: WallRatios }
  | Formula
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

/**
 * A description, not yet a shape, so that the plain solver loads none of the code for shapes.
 * `createLevelSet(levelSet, grid, periodic)` in level-set/index.ts gives `{ shape: LevelSet, warnings }`.
 */
export type CheckedLevelSet = { readonly name: string } & (
  | { readonly kind: 'expression'; readonly program: Program }
  | { readonly kind: 'function'; readonly valueAt: UserFunction }
  | { readonly kind: 'array'; readonly data: NumericArray }
  | { readonly kind: 'mesh'; readonly triangles: Mesh['triangles']; readonly placement: Placement }
);

/** a·u + b·∂u/∂n = value, as on a wall, with n pointing into the body. None of the three is an array. */
export interface CheckedBody extends Pick<Wall, 'a' | 'b' | 'value'> {
  readonly levelSet: CheckedLevelSet;
}

/** A field taken over from the top level is the same object as there. */
export interface CheckedMaterial {
  readonly beta: CheckedHostField;
  readonly sigma: CheckedHostField;
  readonly source: CheckedHostField;
  /** One side may have it and the other not. */
  readonly exact: CheckedHostField | undefined;
  /** 0 in a problem without `time`. */
  readonly initial: CheckedHostField;
}

/** Neither jump is an array. */
export interface CheckedInterface {
  readonly levelSet: CheckedLevelSet;
  readonly sides: readonly [inside: CheckedMaterial, outside: CheckedMaterial];
  readonly jump: CheckedHostField;
  readonly fluxJump: CheckedHostField;
}

export interface CheckedTime {
  readonly end: number;
  readonly steps: number;
  readonly initial: CheckedHostField;
}

/** The cells from `low` up to, but without, `high`. */
export interface CellBox {
  readonly low: Triple;
  readonly high: Triple;
}

export interface CheckedRefinement {
  /** Each level splits some cells of the one above. With a body or an interface, the boxes round it are still to come. */
  readonly levels: readonly { readonly ratio: number; readonly boxes: readonly CellBox[] }[];
  /** How many of them all of a body or an interface gets, at least. */
  readonly surfaceLevels: number;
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
  readonly body?: CheckedBody;
  readonly interface?: CheckedInterface;
  /** One component for each dimension. An array has a value for each cell, or for each face normal to its axis. */
  readonly velocity?: readonly CheckedHostField[];
  readonly refine?: CheckedRefinement;
  readonly time?: CheckedTime;
  readonly solver: Required<SolverSettings> & { readonly statesTolerance: boolean };
  /** For the report. `createLevelSet` has more. */
  readonly warnings: readonly string[];
}
