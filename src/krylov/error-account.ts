/**
 * The errors that the solves of a run in time leave behind. Each is carried on, so they add up, and die away as the
 * increments do. They are measured against the change that the run makes, and each solve may leave a share in proportion to its own increment.
 */
import type { Estimate } from './verdict.ts';

/** A run that comes back to where it was has changed by at least this share of all its increments. */
const LEAST_CHANGE = 0.4;

/** An error may lie in a slower mode than the increments do. So the estimate keeps this share of the plain sum. */
const LEAST_REMAINDER = 1 / 4;

export class ErrorAccount {
  /** The share of an error that the next solve hands on, if that has been measured. */
  survival = 1;
  lastIncrement = 0;
  readonly #totalWeight: number;
  #increments = 0;
  #errors = 0;
  #remainder = 0;
  #lastError = 0;

  /** A solve's weight is the factor by which its increment enters the step. This is their sum over the run. */
  constructor(totalWeight: number) {
    this.#totalWeight = totalWeight;
  }

  /**
   * What the error of a solve is measured against. If all are accurate by this, then so is the run. The second term
   * spares the solves of a run that has all but come to rest.
   */
  scaleFor(increment: number): number {
    return (LEAST_CHANGE / 2) * (increment + this.#increments / this.#totalWeight);
  }

  /** The tolerance for the residual of an increment's equation, if that increment is about as large as the last. */
  toleranceFor(tolerance: number): number {
    const expected = this.lastIncrement;
    return Math.min(tolerance * (expected > 0 ? (10 * this.scaleFor(expected)) / expected : 1), 0.1);
  }

  add(weight: number, increment: number, error: number): void {
    this.#increments += weight * increment;
    this.#errors += weight * error;
    const decay = increment < this.lastIncrement ? increment / this.lastIncrement : 1;
    this.#remainder = decay * this.#remainder + weight * error;
    this.lastIncrement = increment;
    this.#lastError = weight * error;
  }

  /** `change` is the largest |u − initial|. */
  estimate(change: number): Estimate {
    const carried = Math.max(this.#remainder, LEAST_REMAINDER * this.#errors);
    // One error stands for all in that measure, so only its root is relied on.
    const error = Math.max(this.#lastError, Math.sqrt(Math.min(this.survival, 1)) * carried);
    return { error, scale: Math.max(change, LEAST_CHANGE * this.#increments) };
  }
}
