/// <reference types="@webgpu/types" preserve="true" />

/** Dense values with x fastest and no ghost cells: index `i + nx*(j + ny*k)`. */
export type NumericArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray;

/** A number, an expression in x, y and z, a function of them, or one value for each point. */
export type HostField = number | string | ((x: number, y: number, z: number) => number | boolean) | NumericArray;

/** A field at cell centres. A `GPUBuffer` holds one float32 for each cell, and has `STORAGE` usage. */
export type Field = HostField | GPUBuffer;

export type SideName = 'xMin' | 'xMax' | 'yMin' | 'yMax' | 'zMin' | 'zMax';

/** What holds on a side, with n pointing out of the box. Data are taken at the centres of the side's faces. */
export type BoundaryCondition =
  | 'periodic'
  /** u = value */
  | { dirichlet: HostField }
  /** ∂u/∂n = value */
  | { neumann: HostField }
  /** a·u + b·∂u/∂n = value */
  | { robin: { a: HostField; b: HostField; value?: HostField } };

export interface SolverSettings {
  /** The relative residual to reach. Default 1e-8. */
  tolerance?: number;
  /** Default 100. */
  maxIterations?: number;
  /** Default `auto`. */
  method?: 'auto';
  /** The outer iteration; `none` repeats the bare cycle. Default `auto`, which is `cg`. */
  krylov?: 'auto' | 'cg' | 'bicgstab' | 'fgmres' | 'none';
  /** The multigrid cycle. `full` makes the first iteration one pass of full multigrid. Default `auto`. */
  cycle?: 'auto' | 'V' | 'W' | 'full';
}

/** −∇·(β∇u) + σu = f on a box in 1, 2 or 3 dimensions, with unknowns at cell centres. */
export interface Problem {
  /** The version of the problem format. */
  version?: 1;
  /** Cell counts along x, y and z, and the corners of the box, by default the unit box. */
  grid: { cells: readonly number[]; min?: readonly number[]; max?: readonly number[] };
  /** β > 0. Default 1. */
  beta?: Field;
  /** σ ≥ 0. Default 0. */
  sigma?: Field;
  /** f. Default 0. */
  source?: Field;
  /** Cells where this is not zero are left out, with no flux through their faces. */
  solid?: Field;
  /** A side's name overrides its axis, which overrides `default`, which is `{ dirichlet: 0 }`. */
  boundary?: Partial<Record<SideName | 'x' | 'y' | 'z' | 'default', BoundaryCondition>>;
  /** The exact solution, if it is known: the report then gives the error. */
  exact?: HostField;
  solver?: SolverSettings;
}
