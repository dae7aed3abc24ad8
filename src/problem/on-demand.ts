/** What only a problem with keys beyond the plain box loads: their format and their checks. */
export { checkProblem } from './check.ts';
