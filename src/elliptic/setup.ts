/** What a method offers the solver: one problem, set up on a device. The solver adds the checks, the clock and the lock. */
import type { Costs } from '../gpu/runner.ts';
import type { CheckedField } from '../problem/checked.ts';
import type { Samples } from '../problem/sample.ts';
import type { Progress, Report } from './types.ts';

export interface Request {
  readonly source: CheckedField | undefined;
  readonly guess: CheckedField | undefined;
  readonly tolerance: number;
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

export type Findings = Omit<Report, 'converged' | 'error' | keyof Costs>;

export interface Setup {
  solve(request: Request): Promise<Findings>;
  read(): Promise<Float64Array>;
  readFluxes(): Promise<Float64Array[]>;
  /** The exact solution at the cell centres, if the problem has one. */
  exact(): Samples | undefined;
  /** Absent where a solve needs the host. */
  record?(source: GPUBuffer, solution: GPUBuffer, cycles: number): void;
}
