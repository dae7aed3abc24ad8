/** What a discretisation hands to the one solver: an operator, its data, and how to read an answer. */
import type { Workspace } from '../gpu/runner.ts';
import type { Assembly, DiscreteOperator, SolverChoice } from '../operator/assembly.ts';
import type { PartValues } from '../operator/solution.ts';
import type { SolveControls } from '../operator/system.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import type { Fields } from './discrete-problem.ts';
import type { run } from './run.ts';
import type { InterfaceValues, Patch, Report } from './types.ts';

/** Whether a problem has a key that the plain box does not take. Its scheme is then in src/schemes/on-demand.ts. */
export function isBeyondBox({ body, interface: between, refine }: CheckedProblem): boolean {
  return [body, between, refine].some(Boolean);
}

/** The last solution. */
export interface Answer {
  readonly time: number;
  /** Each cell's own unknown, NaN in solids. */
  cells(): Promise<Float64Array>;
  /** The band's unknowns and those that their rows read. The first part is u; a second, if any, is below its last bit. */
  nearBand(): Promise<PartValues[]>;
}

/** An assembled operator, and the iteration that takes the place of its own, if one does. */
export interface Prepared {
  readonly assembly: Assembly;
  readonly outerMethod?: SolveControls['outerMethod'];
  /** Wraps the usual `run`, for a scheme with more unknowns than the grid's. */
  readonly run?: typeof run;
}

export interface Scheme extends Pick<Fields, 'source' | 'solution'> {
  readonly operator: DiscreteOperator;
  /** Absent if there is no exact solution. */
  error(answer: Answer): Promise<Report['error']>;
  readonly warnings?: readonly string[];
  /** For a `solver.method` other than a Krylov method with one cycle in each step, for which `assemble` takes `usual`. */
  prepare?(workspace: Workspace, usual: SolverChoice): Promise<Prepared>;
  /** u at the cell centres, where that is not `answer.cells()`. */
  values?(answer: Answer): Promise<Float64Array>;
  /** Corrects the fluxes of the operator through the faces, where they are not those of u. */
  fluxes?(faces: Float64Array[]): Promise<Float64Array[]>;
  /** Absent where the base grid is the only patch. */
  patches?(answer: Answer): Promise<Patch[]>;
  interfaceValues?(answer: Answer): Promise<InterfaceValues>;
  /** As they were sampled, for an update that leaves some out. Absent where the problem's own fields serve. */
  readonly coefficients?: Pick<CheckedProblem, 'beta' | 'sigma' | 'solid'>;
}

/** The problem's coefficients are on the host, and are not the caller's to change. */
export type SchemeOf = (problem: CheckedProblem, workspace: Workspace) => Scheme;
