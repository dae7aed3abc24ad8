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

/** A number, an expression in x, y, z and t, a function of them, or one value for each point. */
export type HostField =
  number | string | ((x: number, y: number, z: number, t: number) => number | boolean) | NumericArray;

/** The unit normal n and the curvature κ = ∇·n at a point of an interface or a body. */
export interface SurfacePoint {
  nx: number;
  ny: number;
  nz: number;
  kappa: number;
}

/** Data on an interface or a body. An expression may also use nx, ny, nz and kappa. */
export type SurfaceField =
  number | string | ((x: number, y: number, z: number, t: number, surface: SurfacePoint) => number | boolean);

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

/** A closed surface, such as `readStl` gives. It is scaled, rotated, fitted and translated, in that order. */
export interface Mesh {
  /** Nine numbers for each triangle: x, y and z of its three corners. */
  triangles: Float32Array | Float64Array;
  /** About the origin: one factor, or one for each of x, y and z. */
  scale?: number | readonly number[];
  /** Degrees about the x axis, then the y axis, then the z axis, each by the right-hand rule. */
  rotate?: readonly number[];
  /** Centres the mesh in this box, as large as fits with its proportions kept. */
  fit?: { min: readonly number[]; max: readonly number[] };
  translate?: readonly number[];
}

/** Negative inside and positive outside. It need not be a distance. An array holds its values at the cell centres. */
export type LevelSetField =
  number | string | ((x: number, y: number, z: number, t: number) => number) | NumericArray | Mesh;

/** An embedded boundary. The equation is solved outside it, and n points into it. */
export type Body = { levelSet: LevelSetField } & (
  | { dirichlet: SurfaceField }
  | { neumann: SurfaceField }
  | { robin: { a: SurfaceField; b: SurfaceField; value?: SurfaceField } }
);

/** One side of an interface. A field left out is that of the problem, and `initial` is `time.initial`. */
export interface Material {
  beta?: HostField;
  sigma?: HostField;
  source?: HostField;
  exact?: HostField;
  initial?: HostField;
}

/** Two materials. n points from inside to outside, and [q] = q(outside) − q(inside). */
export interface Interface {
  levelSet: LevelSetField;
  inside?: Material;
  outside?: Material;
  /** [u]. Default 0. */
  jump?: SurfaceField;
  /** [β ∂u/∂n]. Default 0. */
  fluxJump?: SurfaceField;
}

/** Finer cells, in a box or round the problem's interface or body. A box that lies in an earlier one refines that. */
export type Refinement =
  /** `ratio` is from 2 to 8, by default 2. */
  | { min: readonly number[]; max: readonly number[]; ratio?: number }
  /** Each level halves the cells. Default 1. */
  | { interface: true; levels?: number };

/** Adds ∂u/∂t to the left side, and runs from t = 0 to `end` in equal steps. */
export interface TimeSettings {
  end: number;
  steps: number;
  /** u at t = 0. Default 0. */
  initial?: HostField;
}

export interface SolverSettings {
  /** The relative residual to reach. Default 1e-8. */
  tolerance?: number;
  /** Default 100. */
  maxIterations?: number;
  /** `beps` needs refined boxes, `iim` an interface or a body, and the others an interface. Default `auto`, which with an interface is `coupled`. */
  method?: 'auto' | 'coupled' | 'nnis' | 'ccg' | 'iim' | 'beps';
  /** The outer iteration; `none` repeats the bare cycle. Default `auto`, which is `cg` on the plain box. */
  krylov?: 'auto' | 'cg' | 'bicgstab' | 'fgmres' | 'none';
  /** The multigrid cycle. `full` makes the first iteration one pass of full multigrid. Default `auto`. */
  cycle?: 'auto' | 'V' | 'W' | 'full';
  /** For `beps`: the base grid's symmetric part, which `auto` chooses, or its diffusion alone. */
  coarseMatrix?: 'auto' | 'symmetric' | 'diffusion';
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
  body?: Body;
  interface?: Interface;
  /** b, which adds ∇·(b u): a field for each axis. An array has a value for each cell, or each face normal to the axis. */
  velocity?: readonly HostField[];
  refine?: readonly Refinement[];
  time?: TimeSettings;
  /** The exact solution, if it is known: the report then gives the error. */
  exact?: HostField;
  solver?: SolverSettings;
}
