/** What a method hands to the solve that all of them share, and what it gets back. */
import type { Workshop } from '../gpu/runner.ts';
import type { CheckedField, CheckedProblem } from '../problem/checked.ts';
import type { Assembly } from './assembly.ts';
import type { FluxesOf } from './fluxes.ts';
import type { FieldValues, Measured } from './loader.ts';
import type { Findings } from './setup.ts';
import { superposed, type Part, type Solution } from './solution.ts';
import type { Aim } from './system.ts';
import { read } from './transfer.ts';

/** How a method turns the problem's fields into a value for each unknown. */
export interface Fields {
  /** The problem's source, unless another is given. The walls and a body have no part in it. */
  source(given: CheckedField | undefined, time: number): FieldValues;
  /**
   * A source less what leaves through those walls, and the body, that the box's own walls do not cover: for u = 0, or
   * for the u of `base`.
   */
  withOutlets?(source: FieldValues, time: number, base?: Part): Promise<FieldValues>;
  /** σ times the volume. */
  sinks(): Promise<FieldValues> | FieldValues;
  /** A guess; or without one, the initial values. */
  solution(guess: CheckedField | undefined): FieldValues;
}

export interface Job {
  readonly workshop: Workshop;
  readonly problem: CheckedProblem;
  readonly assembly: Assembly;
  readonly fields: Fields;
  readonly fluxesOf: FluxesOf;
  readonly outerMethod?: Aim['outerMethod'];
}

export type RunResult = Findings & { readonly solution: Solution };

/** The data of one solve. */
export interface Equation {
  readonly time: number;
  readonly source: FieldValues;
  /** The source with its outlets, for u = 0. */
  readonly whole: Measured;
  /** The most that it and the box's walls bring into a cell. */
  readonly largest: number;
}

export async function equationOf(
  { assembly: { loader }, fields }: Job,
  source: FieldValues,
  time: number,
): Promise<Equation> {
  const whole = await loader.measure((await fields.withOutlets?.(source, time)) ?? source);
  return { time, source, whole, largest: loader.largestOf(whole) };
}

export function readFluxes(
  { workshop, fluxesOf }: Job,
  solution: Solution,
  sidesOnly = false,
): Promise<Float64Array[]> {
  return read(
    workshop.stream,
    superposed(solution, (part) => fluxesOf(part, sidesOnly)),
  );
}
