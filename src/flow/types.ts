import type { Field, Problem, SideName } from '../problem/types.ts';

export type SideKind =
  /** Nothing flows through. */
  | 'wall'
  /** The normal velocity is kept as you wrote it: on the side's faces, or in the cells along it if collocated. */
  | 'inflow'
  /** p = 0 on the side, and the fluid may leave or enter. */
  | 'outflow'
  | 'periodic';

/** The box of a flow, and what is known of it before the first step. */
export interface ProjectionSettings {
  /** Two or three cell counts, and the corners of the box, by default the unit box. */
  grid: Problem['grid'];
  /**
   * Where the velocity lives. `staggered`: each component on the faces normal to it; the projection is exact.
   * `collocated`: at the cell centres; the projection is approximate, and leaves what varies from cell to cell.
   */
  layout: 'staggered' | 'collocated';
  /** A side's name overrides its axis, which overrides `default`, which is `wall`. */
  boundary?: Partial<Record<SideName | 'x' | 'y' | 'z' | 'default', SideKind>>;
  /** ρ > 0 at the cell centres. Default 1. */
  density?: Field;
  /** Cells where this is not zero are solid. */
  solid?: Field;
}

/**
 * A buffer holds float32 values, x fastest, and has `STORAGE` usage. A texture has one texel for each value and
 * `COPY_SRC` usage, and `COPY_DST` too if it is written.
 */
export type GpuField = GPUBuffer | GPUTexture;

/** One value for each cell; of a texture, the first channel. Those left out stay as they are. */
export interface ProjectionFields {
  /** A cell whose density is not a positive number counts as air. */
  density?: GpuField;
  /** Cells where this is not zero are solid, even if they are also marked as air. */
  solid?: GpuField;
  /** Cells where this is not zero are empty, with p = 0 at their centres. */
  air?: GpuField;
}

/** What one projection works on. */
export interface ProjectionStep {
  /**
   * Corrected in place. Either a list with one array for each component, which if staggered has one more entry along
   * its own axis than there are cells; or one vector for each cell, whose components if staggered lie on the cell's
   * low faces. A buffer of vectors is an `array<vec2f>` in 2D and an `array<vec4f>` in 3D. Other channels are kept.
   */
  velocity: GpuField | readonly GpuField[];
  /** One vector for each cell, read in the solid ones. Default 0. */
  solidVelocity?: GpuField;
  /** Multigrid cycles. Default 2. */
  cycles?: number;
}

/** Makes velocities free of divergence: u ← u − ∇p/ρ, where ∇·(∇p/ρ) = ∇·u. */
export interface Projection {
  /**
   * The pressure times your time step: a float32 for each cell, 0 in solids and air, with `STORAGE`, `COPY_SRC` and
   * `COPY_DST` usage. Each `encode` starts from what it holds, so clear it when the flow starts afresh.
   */
  readonly pressure: GPUBuffer;
  /** Records the projection. It submits nothing and reads nothing back. If it throws, it has recorded nothing. */
  encode(encoder: GPUCommandEncoder, step: ProjectionStep): void;
  /**
   * Records new densities, solids or air, for the projections recorded after it. What never changes is better given to
   * `createProjection`, whose hierarchy needs fewer cycles across thin walls and high contrasts.
   */
  encodeUpdate(encoder: GPUCommandEncoder, fields: ProjectionFields): void;
  /**
   * The root mean square of ∇·u over the fluid, before and after the last `encode` that was submitted; NaN before the
   * first. It holds up no other call.
   */
  readDivergence(): Promise<{ before: number; after: number }>;
  /** Frees the projection's buffers, `pressure` among them. The device and your own resources are left alone. */
  destroy(): void;
}
