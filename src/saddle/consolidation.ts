/**
 * The state of a poroelastic run, which advances by increments. With ζ = ∇·u and F = mobility·Δp + source, every solve
 * is ζ − τF = history. Its increment has the right-hand side
 *
 *     the change in the data + the change in the history + what the last solve left,
 *
 * so neither a level nor a load that has long been there has a part in it. The ζ that enters the history includes the
 * fluid that the solve's defect has lost. So the run conserves fluid however loosely it is solved, which matters in a
 * box that is all but sealed: there the least loss moves the level of the pressure a long way.
 */
import { ErrorAccount } from '../krylov/error-account.ts';
import { resolved } from '../krylov/iterate.ts';
import { refine, type Appraisal, type Pass } from '../krylov/refine.ts';
import type { Estimate } from '../krylov/verdict.ts';
import { controlsOf } from '../solve/controls.ts';
import type { Stage, StageVerdict } from '../solve/steps.ts';
import { extremesOf, type Extremes } from './extremes.ts';
import { fluxEstimate } from './fluxes.ts';
import type { SaddleRequest, SaddleSystem, State } from './setup.ts';
import { byField, fieldKinds, isUniform, jointly, levelsOf, type ByField } from './scales.ts';

/** Of ‖f‖: a defect below this is left alone, long before its square would underflow. */
const NEGLIGIBLE_DEFECT = 2 ** -80;
/**
 * An increment's error is as a rule of the size of its residual, and may be 100 times the tolerance. The first step has no
 * such slack, since the pressure of a sudden load can be far above the one that is left at the end.
 */
const SLACK = 30;

/** The next change in the history is `keep` times this one, plus `take` times the change in ζ. */
export interface Recurrence {
  readonly keep: number;
  readonly take: number;
}

interface Appraised extends Appraisal {
  readonly answer: Extremes;
  readonly increment: Extremes;
  /** Both are 0 for a field that is uniform. */
  readonly entries: ByField<{ increment: number; error: number }>;
  /** The last stage has it. */
  readonly state?: State;
}

export class Consolidation {
  /** The change in the history that the next solve is to take in. */
  readonly history: GPUBuffer;
  /** That which the last solve took in. */
  readonly formerHistory: GPUBuffer;
  /** Of the last stage. */
  latest!: Appraised;
  /** The largest |p − P| of any stage's answer, and of any stage's increment. */
  readonly contents = { answer: 0, increment: 0 };
  /** The largest so far. */
  levels: ByField<number> = { vector: 0, pressure: 0 };
  readonly #system: SaddleSystem;
  readonly #request: SaddleRequest;
  readonly #answer: GPUBuffer;
  readonly #increment: GPUBuffer;
  readonly #accounts: ByField<ErrorAccount>;

  constructor(system: SaddleSystem, request: SaddleRequest, stages: number) {
    const { vectors, operands, finest } = system.equations;
    [this.#system, this.#request] = [system, request];
    [this.history, this.#answer, this.#increment] = ['history', 'answer', 'increment'].map((name) =>
      vectors.wideVector(name),
    );
    this.formerHistory = vectors.wideVector('formerHistory');
    this.#accounts = byField(() => new ErrorAccount(stages));
    for (const vector of [operands.x, operands.f, this.history, this.#answer, this.#increment])
      finest.stream.clear(vector);
  }

  /** `change` is that of the data since the last stage, if there is any. */
  async advance(stage: Stage<Recurrence>, change: Float64Array | undefined): Promise<StageVerdict> {
    const { shape, equations } = this.#system;
    const controls = controlsOf(this.#request, shape.problem, stage.step);
    const { tolerance, maxIterations, onIteration } = controls;

    await this.#pose(stage.coefficients, change);
    const whole = await equations.wholeNorm(this.#answer);
    await equations.guessAlong(this.#increment);
    equations.finest.stream.clear(this.#increment);
    const { iterations } = await equations.solve({
      tolerance: this.#toleranceFor(stage),
      floor: NEGLIGIBLE_DEFECT * whole,
      ceiling: tolerance * whole || Infinity,
      maxIterations,
      hasGuess: true,
      onIteration: (iteration, norm) => onIteration(iteration, whole && norm / whole),
    });

    let correction: GPUBuffer;
    const appraise = async (): Promise<Appraised> => {
      correction = equations.estimateError();
      await this.#takeIn(stage.coefficients);
      return this.#appraise(stage, correction, whole);
    };
    const improve = (pass: Pass) => equations.improve(pass, correction, whole);
    const { verdict, found } = await refine({ appraise, improve }, controls, iterations);
    this.#remember({ carry: stage.coefficients.take });
    for (const kind of fieldKinds)
      this.#accounts[kind].add(1, found.entries[kind].increment, found.entries[kind].error);
    this.latest = found;
    for (const key of ['answer', 'increment'] as const) {
      this.contents[key] = Math.max(this.contents[key], found[key].content);
    }
    return verdict;
  }

  /** The errors of all solves so far, against the change that the run has made. */
  estimates(): ByField<Estimate> {
    return byField((kind) => this.#accounts[kind].estimate(this.latest.answer[kind].range));
  }

  async read(time: number): Promise<State> {
    const { shape, fluid, equations } = this.#system;
    return { shape, fluid, x: await equations.read(this.#answer), time };
  }

  /** For the next increment, if it is like the last. A field that has stayed uniform asks for nothing. */
  #toleranceFor({ step }: Stage): number {
    const tolerance = (step > 1 ? SLACK : 1) * this.#request.tolerance;
    const moving = Object.values(this.#accounts).filter((account) => account.lastIncrement > 0);
    const asked = moving.map((account) => account.toleranceFor(tolerance));
    return asked.length > 0 ? Math.min(...asked) : tolerance;
  }

  /** Adds the changes in the history and in the data to f, and starts the next change in the history. */
  async #pose({ keep, take }: Recurrence, change: Float64Array | undefined): Promise<void> {
    const { equations } = this.#system;
    const { x, f } = equations.operands;
    equations.finest.stream.copy(this.history, 0, this.formerHistory, 0, this.history.size);
    this.#remember({ keep, carry: -take });
    await equations.vectors.blendWide(f, 1, 1, this.formerHistory);
    if (!change) return;
    await equations.load(x, change, [f, this.history, this.formerHistory, this.#answer, this.#increment]);
    await equations.vectors.blendWide(f, 1, 1, x);
  }

  #remember({ keep = 1, take = 0, carry = 0 }): void {
    const { shape, equations } = this.#system;
    const resources = { ...equations.operands, history: this.history, params: { keep, take, carry } };
    equations.finest.run('saddle/remember', shape.stride, resources, 'double');
  }

  /** Moves x into the answer, the increment and the history. */
  async #takeIn({ take }: Recurrence): Promise<void> {
    const { equations } = this.#system;
    const { x } = equations.operands;
    equations.settle();
    this.#remember({ take });
    for (const sum of [this.#answer, this.#increment]) await equations.vectors.blendWide(sum, 1, 1, x);
  }

  /** An increment counts by its range, so that a level of the pressure, or a shift of the whole, excuses no error. */
  async #appraise({ isLast, time }: Stage, correction: GPUBuffer, whole: number): Promise<Appraised> {
    const { shape, equations } = this.#system;
    const { amplification, norms } = equations;
    const [answer, increment, errors] = await extremesOf(equations, [this.#answer, this.#increment, correction]);
    const levels = levelsOf(shape, answer, answer.stress);
    this.levels = byField((kind) => Math.max(this.levels[kind], levels[kind]));
    const entries = byField((kind) => {
      const [error, { range }] = [amplification * errors[kind].largest, increment[kind]];
      const uniform = isUniform(Math.max(answer[kind].range, range), error, this.levels[kind]);
      return uniform ? { increment: 0, error: 0 } : { increment: range, error };
    });
    const solution = jointly(
      byField((kind) => ({ ...entries[kind], scale: this.#accounts[kind].scaleFor(entries[kind].increment) })),
    );
    // The next stage starts from the defect, so the rounding of the answer is no part of the residual.
    const unroundedResidual = whole && norms.residual / whole;
    const found = { residual: resolved(unroundedResidual), unroundedResidual, solution, answer, increment, entries };
    if (!isLast) return found;
    const state = await this.read(time);
    const fluxes = fluxEstimate(state, await equations.read(correction), this.levels, this.#request.tolerance);
    return { ...found, state, fluxes: { ...fluxes, error: amplification * fluxes.error } };
  }
}
