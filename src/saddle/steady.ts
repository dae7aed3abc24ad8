/** A Stokes flow: one solve, and passes of refinement if that has not made both fields and the fluxes right. */
import { RESOLUTION } from '../krylov/iterate.ts';
import { refine, type Appraisal, type Pass } from '../krylov/refine.ts';
import { isConverged } from '../krylov/verdict.ts';
import { controlsOf } from '../solve/controls.ts';
import { balance, balanceDefect } from './balance.ts';
import { blockageOf } from './blockage.ts';
import type { Progress } from './equations.ts';
import { fluxEstimate } from './fluxes.ts';
import type { SaddleRequest, SaddleSystem, SaddleResult, State } from './setup.ts';
import { removeMeans } from './null-space.ts';
import { addRest, extentsOf } from './results.ts';
import type { RightSide } from './right-side.ts';
import { byField, isUniform, jointly, levelsOf, roundingWarnings, type ByField, type Extent } from './scales.ts';

interface Appraised extends Appraisal {
  readonly extents: ByField<Extent>;
  readonly levels: ByField<number>;
}

/** About the residual that rounding to float64 gives a vector, since the rows' entries are of the order of 1. */
function roundingOf(x: Float64Array, unit: number): number {
  let sum = 0;
  for (let slot = 0; slot < x.length; slot++) sum += (x[slot] / unit) ** 2;
  return (Number.EPSILON / 2) * Math.sqrt(sum) * unit;
}

async function solveFlow(system: SaddleSystem, request: SaddleRequest, rightSide: RightSide): Promise<SaddleResult> {
  const { shape, fluid, equations } = system;
  const { x, f } = equations.operands;
  const controls = controlsOf(request, shape.problem);
  const { tolerance, maxIterations, onIteration } = controls;

  await equations.load(f, rightSide.values);
  const { iterations } = await equations.solve({
    tolerance,
    maxIterations,
    onIteration: (iteration, norm) => onIteration(iteration, norm / equations.norms.rightSide),
  });
  const whole = equations.norms.rightSide;
  // Until the end it lacks the pressure at rest.
  const state: State = { shape, fluid, x: new Float64Array(shape.length), time: 0 };
  let correction: GPUBuffer;

  async function appraise(): Promise<Appraised> {
    correction = equations.estimateError();
    const error = { ...state, x: await equations.read(correction) };
    await equations.read(x, state.x);
    for (const vector of [state, error]) removeMeans(shape, fluid, vector.x, 'solution');
    const [sizes, errors] = [extentsOf(state), extentsOf(error)];
    const levels = levelsOf(shape, sizes);
    const { amplification, norms, unit } = equations;
    // Walls that move against each other drive a flow, however slight.
    const uniform = byField(
      (kind) =>
        !(kind === 'vector' && rightSide.wallSpeeds.range > 0) &&
        isUniform(sizes[kind].range, amplification * errors[kind].largest, levels[kind]),
    );
    // Plane shear has no pressure. So p is measured against no less than the viscous stress, μ·(range of v)/length.
    const stress = uniform.vector ? 0 : sizes.vector.range / shape.longestEdge;
    const extents = byField((kind) => ({
      range: Math.max(uniform[kind] ? 0 : sizes[kind].range, kind === 'pressure' ? stress : 0),
      largest: sizes[kind].largest,
    }));
    const estimates = byField((kind) => ({
      error: amplification * errors[kind].largest,
      scale: extents[kind].range || levels[kind],
    }));
    const fluxes = fluxEstimate(state, error.x, levels, tolerance);
    return {
      residual: whole && Math.max(norms.residual / whole, roundingOf(state.x, unit) / whole, RESOLUTION),
      unroundedResidual: whole && norms.residual / whole,
      solution: jointly(estimates),
      fluxes: { ...fluxes, error: amplification * fluxes.error },
      extents,
      levels,
    };
  }

  async function improve(pass: Pass): Promise<Progress> {
    equations.settle();
    await balanceDefect(system);
    return equations.improve(pass, correction, whole);
  }

  const { verdict, found } = await refine({ appraise, improve }, controls, iterations);
  addRest(state, rightSide.rest);
  removeMeans(shape, fluid, state.x, 'solution');
  const warnings = isConverged(verdict.reason) ? roundingWarnings(shape, found, tolerance) : [];
  return { ...verdict, warnings, state };
}

export async function runSteady(system: SaddleSystem, request: SaddleRequest): Promise<SaddleResult> {
  const { shape, fluid } = system;
  const blockage = blockageOf(shape, fluid);
  if (blockage?.rest) {
    const state = { shape, fluid, x: blockage.rest, time: 0, isBlocked: true };
    removeMeans(shape, fluid, state.x, 'solution');
    const exact = { reason: 'tolerance', iterations: 0, relativeResidual: 0, errorEstimate: 0 } as const;
    return { ...exact, warnings: [blockage.warning], state };
  }
  const rightSide = system.rightSideAt(0);
  const warnings = [...balance(shape, fluid, rightSide, request.tolerance), ...(blockage ? [blockage.warning] : [])];
  const outcome = await solveFlow(system, request, rightSide);
  const state = { ...outcome.state, isBlocked: blockage !== undefined };
  return { ...outcome, warnings: [...warnings, ...outcome.warnings], state };
}
