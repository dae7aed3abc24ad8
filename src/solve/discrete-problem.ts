/** An assembled problem with its data: what a solve works on. */
import type { Workspace } from '../gpu/runner.ts';
import type { CheckedField, CheckedProblem } from '../problem/checked.ts';
import type { Assembly } from '../operator/assembly.ts';
import { fluxesOn, type FluxesOf } from '../operator/fluxes.ts';
import type { FieldValues, Measured } from '../operator/loader.ts';
import type { Prepared } from './scheme.ts';
import type { SolveResult } from './setup.ts';
import { operandsOf, superposed, type Part, type Solution } from '../operator/solution.ts';
import type { Operands, SolveControls, Solved } from '../operator/system.ts';
import { read } from '../operator/transfer.ts';

/** How a scheme turns the problem's fields into a value for each unknown. */
export interface Fields {
  /** The problem's source, unless another is given. The walls and a body have no part in it. */
  source(given: CheckedField | undefined, time: number): FieldValues;
  /** σ times the volume. */
  reactions(): Promise<FieldValues> | FieldValues;
  /** A guess; or without one, the initial values. */
  solution(guess: CheckedField | undefined): FieldValues;
}

export interface DiscreteProblem {
  readonly workspace: Workspace;
  readonly problem: CheckedProblem;
  readonly assembly: Assembly;
  readonly fields: Fields;
  readonly fluxesOf: FluxesOf;
  readonly outerMethod?: SolveControls['outerMethod'];
  /**
   * In place of `assembly.system.solve`, for a scheme with more unknowns than the grid's. x is the last part of `solution`.
   * It leaves a residual from which `estimateError` gives the whole error of u.
   */
  readonly solveAugmented?: (operands: Operands, controls: SolveControls, solution: Solution) => Promise<Solved>;
}

export function discreteProblem(
  workspace: Workspace,
  problem: CheckedProblem,
  prepared: Prepared,
  fields: Fields,
): DiscreteProblem {
  return { workspace, problem, fields, fluxesOf: fluxesOn(workspace.stream, prepared.assembly), ...prepared };
}

/** Solves for x, which is the last part of `solution`. */
export function solveFor(discrete: DiscreteProblem, solution: Solution, controls: SolveControls): Promise<Solved> {
  const { assembly, solveAugmented } = discrete;
  const operands = operandsOf(assembly);
  return solveAugmented?.(operands, controls, solution) ?? assembly.system.solve(operands, controls);
}

/** A source less what the band's rows let out through the walls and a body: for u = 0, or for the u of `base`. */
export async function withOutlets(
  { workspace, assembly: { band } }: DiscreteProblem,
  source: FieldValues,
  time: number,
  base?: Part,
): Promise<FieldValues> {
  if (!band) return source;
  const values = base && (await read(workspace.stream, band.valuesOf(base, true)));
  return { ...source, band: band.withOutlets(source.band!, time, values?.valueOf) };
}

export type RunResult = SolveResult & { readonly solution: Solution };

/** The data of one solve. */
export interface Equation {
  readonly time: number;
  readonly source: FieldValues;
  /** The source with its outlets, for u = 0. */
  readonly whole: Measured;
  /** The most that it and the box's walls bring into a cell. */
  readonly largest: number;
}

export async function equationOf(discrete: DiscreteProblem, source: FieldValues, time: number): Promise<Equation> {
  const { loader } = discrete.assembly;
  const whole = await loader.measure(await withOutlets(discrete, source, time));
  return { time, source, whole, largest: loader.largestOf(whole) };
}

export function readFluxes(
  { workspace, fluxesOf }: DiscreteProblem,
  solution: Solution,
  sidesOnly = false,
): Promise<Float64Array[]> {
  return read(
    workspace.stream,
    superposed(solution, (part) => fluxesOf(part, sidesOnly)),
  );
}
