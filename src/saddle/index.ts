/** Stokes flow and poroelasticity, by the multigrid methods that Oosterlee and Gaspar (2008) survey. */
export type { PoroelasticProblem, SaddleProblem, StokesProblem } from '../problem/saddle/types.ts';
export { createSolver, solve } from './solver.ts';
export type { SaddleFields, SaddleReport, SaddleSolution, SaddleSolveOptions, SaddleSolver } from './types.ts';
