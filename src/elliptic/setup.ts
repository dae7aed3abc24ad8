/** What a method offers the solver: one problem, set up on a device. The solver adds the checks, the clock and the lock. */
import type { Context } from '../gpu/context.ts';
import type { Stream } from '../gpu/stream.ts';
import type { VectorPool } from '../gpu/vectors.ts';
import type { CheckedField } from '../problem/checked.ts';
import type { Samples } from '../problem/sample.ts';
import type { Progress, Report } from './types.ts';

export interface Workshop {
  readonly context: Context;
  /** What is allocated through it is freed with the setup. */
  readonly stream: Stream;
  /** The vectors of a length. They outlive the setup, so that the next one reuses them. */
  pool(length: number): VectorPool;
  /** Runs work that turns formulas into numbers, which the report's times leave out. */
  untimed<Result>(work: () => Result): Result;
}

export interface Request {
  readonly source: CheckedField | undefined;
  readonly guess: CheckedField | undefined;
  readonly tolerance: number;
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

export type Findings = Omit<
  Report,
  'converged' | 'setupMs' | 'solveMs' | 'compileMs' | 'gpuBytes' | 'adapter' | 'error'
>;

export interface Setup {
  solve(request: Request): Promise<Findings>;
  read(): Promise<Float64Array>;
  readFluxes(): Promise<Float64Array[]>;
  /** The exact solution at the cell centres, if the problem has one. */
  exact(): Samples | undefined;
  /** Absent where a solve needs the host. */
  record?(source: GPUBuffer, solution: GPUBuffer, cycles: number): void;
}
