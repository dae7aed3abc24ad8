import type { Report, SolveOptions } from '../solve/types.ts';
import type { FieldName } from '../problem/saddle/types.ts';

/** The velocity or the displacement, and the pressure, at the cell centres with x fastest; NaN in solids. */
export interface SaddleFields {
  u: Float64Array;
  v: Float64Array;
  /** In 3D. */
  w?: Float64Array;
  p: Float64Array;
}

/** How a solve went. Check `converged` before using the fields. */
export interface SaddleReport extends Report {
  /** The volume of fluid that leaves through each side in a unit of time; in poroelasticity, at the end of the run. */
  fluxes: Report['fluxes'];
  /** With `exact`: the largest of `errors` over u, v and w, or that of p if no other is given. */
  error?: Report['error'];
  /** For each field of `exact`: the mean and the largest absolute error over the open cells. */
  errors?: Partial<Record<FieldName, { l1: number; max: number }>>;
  /**
   * Darcy's k = μU/G, an area, for a Stokes flow that only a uniform force or a drop in pressure drives. G is the force
   * less the mean gradient of p, and U is the velocity along G, averaged over the whole box. It is exactly 0 if no
   * path of open cells crosses the sample.
   */
  permeability?: number;
}

/** What may differ from one solve to the next. */
export type SaddleSolveOptions = Pick<SolveOptions, 'tolerance' | 'signal' | 'onProgress'>;

/** A problem set up on a device, ready for any number of solves, one at a time. */
export interface SaddleSolver {
  /** Solves from 0; in poroelasticity, runs from t = 0 to the end. */
  solve(options?: SaddleSolveOptions): Promise<SaddleReport>;
  /** The last solve's fields. */
  read(): Promise<SaddleFields>;
  /** Frees the solver's buffers. The device is left alone. */
  destroy(): void;
}

/** What `solve` gives. */
export interface SaddleSolution {
  fields: SaddleFields;
  report: SaddleReport;
}
