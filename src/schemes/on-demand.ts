/** What a problem with a surface or refined cells loads. One entry keeps a bundler from splitting the plain solver's code. */
import type { CheckedProblem } from '../problem/checked.ts';
import type { SchemeOf } from '../solve/scheme.ts';
import { cutCellScheme } from './cut-cell/scheme.ts';
import { immersedScheme } from './iim/scheme.ts';
import { refinedScheme } from './refinement/scheme.ts';
import { refinedSurfaceScheme } from './refinement/surface.ts';

export { createLevelSet } from '../problem/level-set/index.ts';
export { resample } from './cut-cell/resample.ts';

export function schemeFor({ body, interface: between, refine, solver }: CheckedProblem): SchemeOf {
  if (solver.method === 'iim') return immersedScheme;
  if (!body && !between) return refinedScheme;
  return refine ? refinedSurfaceScheme : cutCellScheme;
}
