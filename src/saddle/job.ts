/** What a solve works with, and what it gives. */
import type { Request } from '../solve/setup.ts';
import type { Verdict } from '../krylov/verdict.ts';
import type { Equations } from './equations.ts';
import type { Fluid } from './fluid.ts';
import type { RightSide } from './right-side.ts';
import type { Shape } from './shape.ts';

export interface Job {
  readonly shape: Shape;
  readonly fluid: Fluid;
  readonly equations: Equations;
  sample(time: number): RightSide;
}

export type Goal = Pick<Request, 'tolerance' | 'acceptsRounding' | 'onProgress'>;

/** A solution in the layout and the units of the kernels. */
export interface State {
  readonly shape: Shape;
  readonly fluid: Fluid;
  readonly x: Float64Array;
  readonly time: number;
  /** No path crosses the sample along its drive. */
  readonly isBlocked?: boolean;
}

export interface Outcome extends Verdict {
  readonly cycles: number;
  readonly warnings: string[];
  readonly state: State;
}
