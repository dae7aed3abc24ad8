export type { BackendOptions } from './backend/types.ts';
export type {
  EncodeOptions,
  EncodeUpdateOptions,
  InterfaceValues,
  Patch,
  Progress,
  Report,
  SolveOptions,
  Solver,
  UpdateOptions,
} from './solve/types.ts';
export { VcycleError, type ErrorCode } from './errors.ts';
export { requestDevice } from './gpu/device.ts';
export type { Body, BoundaryCondition, Field, Interface, Mesh, Problem } from './problem/types.ts';
export { solve, type Solution } from './solve.ts';
export { createSolver } from './solver.ts';
