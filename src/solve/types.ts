import type { StopReason } from '../krylov/verdict.ts';
import type { Field, Material, SideName } from '../problem/types.ts';

export type { StopReason };

/** How a solve went. Check `converged` before using the solution. */
export interface Report {
  /**
   * Whether `relativeResidual` meets the tolerance and `errorEstimate` is at most 100 times it; or, where no tolerance
   * is stated, the `reason` is `rounding`.
   */
  converged: boolean;
  reason: StopReason;
  /** ‖f − Au‖₂ / ‖f‖₂ with the boundary data included in f, recomputed from the solution in extended precision. */
  relativeResidual: number;
  /**
   * The estimated largest error that the iteration leaves in u, over max u − min u, or over |u| for a constant. For a run
   * in time it is over the change that the run makes. The error of the grid and of the steps is no part of it.
   */
  errorEstimate: number;
  /** Outer iterations, over all restarts; for a run in time, the most in one step. */
  iterations: number;
  /** Multigrid cycles started on the finest grid, over all steps and inner solves. */
  cycles: number;
  /** From coefficients in memory to ready, uploads and hierarchy included. */
  setupMs: number;
  /** From the source in memory to the recomputed residual. */
  solveMs: number;
  /** Shader compilation, counted in neither `setupMs` nor `solveMs`. */
  compileMs: number;
  /** Peak memory of the solver's buffers: on the GPU, or in WebAssembly's heap. */
  gpuBytes: number;
  adapter: string;
  /** What ran the kernels. */
  backend: 'webgpu' | 'wasm';
  warnings: string[];
  /** The total of −β ∂u/∂n through each side of the box, and into a body: positive where the flux leaves. */
  fluxes: Partial<Record<SideName | 'body', number>>;
  /** With `exact`: the mean and the largest absolute error over the open cells. */
  error?: { l1: number; max: number };
}

/** What `onProgress` is told after each iteration. */
export interface Progress {
  /** In a run in time, counted from 1. */
  step?: number;
  iteration: number;
  /** The iteration's own estimate; the report's figure is recomputed. */
  relativeResidual: number;
}

/** What may differ from one solve to the next. */
export interface SolveOptions {
  /** f for this solve, in place of the problem's. */
  source?: Field;
  /** Where the iteration starts. Default 0. */
  guess?: Field;
  /** In place of the problem's `solver.tolerance`. */
  tolerance?: number;
  /** Stops the solve, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called after each iteration. */
  onProgress?: (progress: Progress) => void;
}

/** New coefficients. Those left out stay as they are. */
export interface UpdateOptions {
  beta?: Field;
  sigma?: Field;
  solid?: Field;
  /** The materials of an interface. A side that has no β or σ of its own follows the two above. */
  inside?: Pick<Material, 'beta' | 'sigma'>;
  outside?: Pick<Material, 'beta' | 'sigma'>;
}

/** The buffers of a recorded solve, and its length. */
export interface EncodeOptions {
  /** f: one float32 for each cell, with `STORAGE` usage. */
  source: GPUBuffer;
  /** Holds the starting guess and receives the result: one float32 for each cell, with `STORAGE` usage. */
  solution: GPUBuffer;
  /** Default 2. */
  cycles?: number;
}

/** One float32 for each cell, in buffers with `STORAGE` usage. Those left out stay as they are. */
export interface EncodeUpdateOptions {
  beta?: GPUBuffer;
  sigma?: GPUBuffer;
  solid?: GPUBuffer;
}

/** The solution on one side of a surface, for each of its points. */
export interface SideValues {
  values: Float64Array;
  /** ∂u/∂n */
  normalDerivatives: Float64Array;
  /** x, y, z for each point. */
  gradients: Float64Array;
}

/** Points on an interface or a body, about one in each cut cell. Vectors run x, y, z, x, y, z, … */
export interface InterfaceValues {
  positions: Float64Array;
  /** From inside to outside on an interface; into a body. */
  normals: Float64Array;
  /** Of the piece of surface that each point stands for: a length in 2D. */
  areas: Float64Array;
  /** A body has none. */
  inside?: SideValues;
  outside: SideValues;
}

/** A box of cells on one level of a refined grid. */
export interface Patch {
  /** 0 for the base grid. */
  level: number;
  grid: { cells: number[]; min: number[]; max: number[] };
  /** u at the cell centres, x fastest, NaN in solids and bodies. A cell that is refined further holds the mean on its centre's side. */
  values: Float64Array;
}

/** A problem set up on a device, ready for any number of solves, one at a time. */
export interface Solver {
  /** Solves to the tolerance. If that is not met it still resolves, with `converged` false and the `reason`. */
  solve(options?: SolveOptions): Promise<Report>;
  /** The last solve's u at the cell centres, NaN in solids and bodies. */
  read(): Promise<Float64Array>;
  /** The last solve's u on the base grid, and then on each refined patch, level by level. */
  readPatches(): Promise<Patch[]>;
  /**
   * The last solve's −β ∂u/∂x, −β ∂u/∂y and −β ∂u/∂z at the face centres: one array for each dimension, x fastest,
   * with one more entry than there are cells along its own axis.
   */
  readFluxes(): Promise<Float64Array[]>;
  /**
   * The last solve's u and its derivatives on each side of the interface, or on the body. Given points, as x, y, z,
   * x, y, z, …, it moves each to the nearest point of the surface and gives the values there, with areas of 0.
   */
  readInterface(points?: readonly number[] | Float64Array | Float32Array): Promise<InterfaceValues>;
  /**
   * Records a copy of the last solve's u, as float32, into a buffer with `STORAGE` usage. Solids and bodies hold 0, but
   * a cell that a body cuts holds u continued to its centre.
   */
  encodeRead(encoder: GPUCommandEncoder, target: GPUBuffer): void;
  /** Takes new coefficients on the same grid. Those left out stay as they are. */
  update(coefficients: UpdateOptions): Promise<void>;
  /** Records a fixed number of cycles into the caller's encoder. It submits nothing and reads nothing back. */
  encode(encoder: GPUCommandEncoder, options: EncodeOptions): void;
  /**
   * Records new coefficients, for the solves recorded after it. Its hierarchy is simpler than that of `update`, and
   * needs more cycles across thin walls and high contrasts.
   */
  encodeUpdate(encoder: GPUCommandEncoder, coefficients: EncodeUpdateOptions): void;
  /** The relative residual left by the last `encode` that was submitted; NaN before the first. It holds up no call. */
  readResidual(): Promise<number>;
  /** Frees the solver's buffers. The device and the caller's buffers are left alone. */
  destroy(): void;
}
