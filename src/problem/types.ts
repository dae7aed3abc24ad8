/// <reference types="@webgpu/types" preserve="true" />
// The build spells out the types that are inferred here, and uses the name of each in those that follow it.
import type { side, solver } from './format/box.ts';
import type { body, material, materialInterface, problem } from './format/features.ts';
import type { mesh } from './format/mesh.ts';
import type { Input } from './format/schema.ts';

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
export type BoundaryCondition = Input<typeof side>;

/** A closed surface, such as `readStl` gives. It is scaled, rotated, fitted and translated, in that order. */
export interface Mesh extends Input<typeof mesh> {}

/** Negative inside and positive outside. It need not be a distance. An array holds its values at the cell centres. */
export type LevelSetField =
  number | string | ((x: number, y: number, z: number, t: number) => number) | NumericArray | Mesh;

/** An embedded boundary. The equation is solved outside it, and n points into it. */
export type Body = Input<typeof body>;

/** One side of an interface. A field left out is that of the problem, and `initial` is `time.initial`. */
export interface Material extends Input<typeof material> {}

/** Two materials. n points from inside to outside, and [q] = q(outside) − q(inside). */
export interface Interface extends Input<typeof materialInterface> {}

export interface SolverSettings extends Input<typeof solver> {}

/** −∇·(β∇u) + σu = f on a box in 1, 2 or 3 dimensions, with unknowns at cell centres. */
export interface Problem extends Omit<Input<typeof problem>, '$schema'> {}
