/** What a run in time reports of its solves: the iterations of its hardest step, all cycles, and the worst residual. */
import { isConverged, type StopReason } from './verdict.ts';

export interface Totals {
  iterations: number;
  cycles: number;
  relativeResidual: number;
}

export class RunTotals {
  readonly sums: Totals = { iterations: 0, cycles: 0, relativeResidual: 0 };
  #step = 0;
  #iterationsInStep = 0;
  #wasRounded = false;

  /** A step may take several solves, one after another. */
  add(step: number, solve: Readonly<Totals & { reason: StopReason }>): void {
    const { sums } = this;
    this.#iterationsInStep = (step === this.#step ? this.#iterationsInStep : 0) + solve.iterations;
    this.#step = step;
    sums.iterations = Math.max(sums.iterations, this.#iterationsInStep);
    sums.cycles += solve.cycles;
    sums.relativeResidual = Math.max(sums.relativeResidual, solve.relativeResidual);
    this.#wasRounded ||= solve.reason === 'rounding';
  }

  /** The run's reason, from that of its last solve. */
  reasonAfter(last: StopReason): StopReason {
    return isConverged(last) && this.#wasRounded ? 'rounding' : last;
  }
}
