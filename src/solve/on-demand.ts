/** What only a run in time or a hard steady problem loads: the solves that keep a base and a deviation from it. */
export { refineSteady, solveWithLevels } from './refine-steady.ts';
export { runInTime } from './sdirk.ts';
