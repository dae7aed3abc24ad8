export type { EncodeOptions, Progress, Report, SolveOptions, Solver, UpdateOptions } from './elliptic/types.ts';
export { VcycleError, type ErrorCode } from './errors.ts';
export { requestDevice } from './gpu/device.ts';
export type { BoundaryCondition, Field, Problem } from './problem/types.ts';
export { solve, type Solution } from './solve.ts';
export { createSolver } from './solver.ts';
