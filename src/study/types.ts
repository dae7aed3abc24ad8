/** A scaling study, as it is kept in memory and saved as JSON. */
import type { Backend } from '../gpu/device.ts';

export const STUDY_FORMAT = 'vcycle-scaling-study';
export const STUDY_VERSION = 1;

/** Over the repeats. */
export interface Spread {
  median: number;
  min: number;
  max: number;
}

export interface LevelCost {
  /** 0 is the finest grid, and includes the Krylov method's work. */
  level: number;
  dispatches: number;
  /** An array counts once if a kernel reads it, and once if it writes it. */
  bytes: number;
  /** By timestamp queries, and null on an adapter that has none. */
  ms: number | null;
}

/** One medium on size³ cells. */
export interface Run {
  medium: string;
  size: number;
  converged: boolean;
  iterations: number;
  relativeResidual: number;
  setupMs: Spread;
  solveMs: Spread;
  gpuBytes: number;
  /** Of one more solve, which is not among the repeats, as timing each dispatch slows it. */
  levels: LevelCost[];
}

/** The size at which a medium's series ended early. */
export interface Skip {
  medium: string;
  size: number;
  reason: string;
}

export interface Study {
  format: typeof STUDY_FORMAT;
  version: typeof STUDY_VERSION;
  adapter: string;
  software: boolean;
  /** A file without it was measured on WebGPU. */
  backend?: Backend;
  /** The start, in ISO 8601. */
  date: string;
  tolerance: number;
  repeats: number;
  /** Bytes read and written by a copy between two large buffers, in 10⁹ a second. */
  copyGBps: Spread;
  runs: Run[];
  skipped: Skip[];
}
