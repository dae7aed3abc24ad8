import type {
  poroelasticity,
  poroelasticSide,
  saddleExact,
  saddleSolver,
  stokes,
  stokesSide,
} from '../format/saddle.ts';
import type { Input } from '../format/schema.ts';

/** What holds on a side of a Stokes flow. */
export type StokesCondition = Input<typeof stokesSide>;

/** What holds on a side of a porous solid: one condition for the solid, and one for the fluid. */
export type PoroelasticCondition = Input<typeof poroelasticSide>;

export interface SaddleSettings extends Input<typeof saddleSolver> {}

/** The components of the velocity or the displacement, and the pressure. */
export type FieldName = keyof typeof saddleExact.entries;

/** −μΔv + ∇p = force, ∇·v = 0. */
export interface StokesProblem extends Omit<Input<typeof stokes>, '$schema'> {}

/** Biot's model: −μΔu − (λ + μ)∇(∇·u) + ∇p = force, ∂(∇·u)/∂t − mobility·Δp = source, from ∇·u = 0 at t = 0. */
export interface PoroelasticProblem extends Omit<Input<typeof poroelasticity>, '$schema'> {}

/** A problem with the key `equation`. */
export type SaddleProblem = StokesProblem | PoroelasticProblem;
