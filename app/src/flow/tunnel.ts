/** The scene of the Flow view, and what the page and its worker tell each other about it. */
import type { Point, PressureMethod, Scene } from '../../../examples/flow/simulation.ts';

export const LENGTH = 2;
export const VISCOSITY = 5e-4;
export const OBSTACLE = { centre: [0.45, 0.48] as Point, radius: 0.1 };
export const STEPS_PER_FRAME = 2;

export function tunnel(rows: number, centre: Point): Scene {
  return { kind: 'tunnel', cells: [LENGTH * rows, rows], viscosity: VISCOSITY, obstacle: { ...OBSTACLE, centre } };
}

export interface FrameRequest {
  method: PressureMethod;
  /** Where the obstacle should go. */
  target: Point;
  tracer: 'dye' | 'vorticity';
}

export interface Frame {
  flow: ImageData;
  divergenceMap: ImageData;
  /** The root mean square of ∇·u. */
  divergence: number;
  /** From recording the frame's steps until the GPU has done them. Drawing is left out. */
  ms: number;
  time: number;
}
