/** What only a problem with a surface, a velocity or refinement loads: their checks. */
export { checkProblem } from './check.ts';
