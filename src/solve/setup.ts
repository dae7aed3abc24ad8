/** What a method offers the solver: one problem, set up on a device. The solver adds the checks, the clock and the lock. */
import type { Costs } from '../gpu/runner.ts';
import type { Target } from '../krylov/verdict.ts';
import type { CheckedField, CheckedProblem } from '../problem/checked.ts';
import type { Exact } from './error.ts';
import type { InterfaceValues, Patch, Progress, Report } from './types.ts';

export interface Request extends Target {
  readonly source: CheckedField | undefined;
  readonly guess: CheckedField | undefined;
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

/** It has an `error` only where `Setup.exact` cannot describe it. */
export type SolveResult = Omit<Report, 'converged' | keyof Costs>;

export type CellBuffers = Partial<Record<'beta' | 'sigma' | 'solid', GPUBuffer>>;

/** Work that needs no help from the host. */
export interface Recorder {
  solve(source: GPUBuffer, solution: GPUBuffer, cycles: number): void;
  update(buffers: CellBuffers): void;
  /** A scalar: the square of the relative residual that the last recorded solve left. */
  readonly squaredResidual: GPUBuffer;
}

export interface Setup {
  solve(request: Request): Promise<SolveResult>;
  read(): Promise<Float64Array>;
  /** Records a copy of u into a caller's buffer. */
  recordRead?(target: GPUBuffer): void;
  readFluxes(): Promise<Float64Array[]>;
  /** Absent where the base grid is the only patch. */
  readPatches?(): Promise<Patch[]>;
  readInterface?(): Promise<InterfaceValues>;
  /** At the time of the last solution. */
  exact(): Exact | undefined;
  /** As they are now, for an update that leaves some out. Absent where the problem's own fields serve. */
  coefficients?(): Pick<CheckedProblem, 'beta' | 'sigma' | 'solid'>;
  readonly recorder?: Recorder;
}
