import type { HostField, Problem, SideName } from '../types.ts';

/** One field for each dimension of the grid. */
export type VectorField = readonly HostField[];

/** A side's name overrides its axis, which overrides `default`. */
type Sides<Condition> = Partial<Record<SideName | 'x' | 'y' | 'z' | 'default', 'periodic' | Condition>>;

/** What holds on a side of a Stokes flow, with n pointing out of the box. */
export type StokesCondition =
  | { velocity: VectorField }
  /** An outflow or inflow: p·n − μ ∂v/∂n = pressure·n. */
  | { pressure: HostField }
  /** No flow through the side, and no shear along it. */
  | { slip: true };

/** What holds on a side of a porous solid: one condition for the solid, and one for the fluid. */
export interface PoroelasticCondition {
  /** The solid's default is a displacement of 0. */
  displacement?: VectorField;
  /** The total stress times the outward normal. */
  traction?: VectorField;
  /** A roller: no normal displacement, and no shear. */
  slip?: true;
  /** A drained side. The fluid's default is a pressure of 0. */
  pressure?: HostField;
  /** The outward Darcy flux: 0 seals the side. */
  flux?: HostField;
}

export interface SaddleSettings {
  /** The relative residual to reach, in each time step. Default 1e-8. */
  tolerance?: number;
  /** Default 100. */
  maxIterations?: number;
  /** `transformed` uses only scalar multigrid, and needs the collocated layout. Default `auto`: the coupled cycle. */
  method?: 'auto' | 'transformed';
  /** The multigrid smoother. The line versions need a 2D grid with no solids. Default `auto`. */
  relaxation?: 'auto' | 'distributive' | 'box' | 'distributive-line' | 'box-line';
  /** The outer iteration; `none` repeats the bare cycle. Default `auto`, which is `fgmres`. */
  krylov?: 'auto' | 'bicgstab' | 'fgmres' | 'none';
  /** Default `auto`, which is `V` for distributive relaxation with no solids or stretched cells, else `W`. */
  cycle?: 'auto' | 'V' | 'W';
}

/** The components of the velocity or the displacement, and the pressure. */
export type FieldName = 'u' | 'v' | 'w' | 'p';

interface SharedKeys {
  /** The version of the problem format. */
  version?: 1;
  /** In 2 or 3 dimensions. */
  grid: Problem['grid'];
  /** Where the unknowns lie. `collocated` needs a 2D grid with no solids and no open side. Default `staggered`. */
  layout?: 'staggered' | 'collocated';
  /** For each unit of volume. Default 0. */
  force?: VectorField;
  /** Any fields of the exact solution: the report then gives their errors. */
  exact?: Partial<Record<FieldName, HostField>>;
  solver?: SaddleSettings;
}

/** −μΔv + ∇p = force, ∇·v = 0. */
export interface StokesProblem extends SharedKeys {
  equation: 'stokes';
  /** μ > 0. Default 1. */
  viscosity?: number;
  /** Cells where this is not zero are walls with no slip. */
  solid?: HostField;
  /** By default every side is a wall at rest. */
  boundary?: Sides<StokesCondition>;
}

/** Biot's model: −μΔu − (λ + μ)∇(∇·u) + ∇p = force, ∂(∇·u)/∂t − mobility·Δp = source, from ∇·u = 0 at t = 0. */
export interface PoroelasticProblem extends SharedKeys {
  equation: 'poroelasticity';
  /** Lamé's λ > −2μ/3. Default 1. */
  lambda?: number;
  /** The shear modulus μ > 0. Default 1. */
  mu?: number;
  /** The permeability over the fluid's viscosity, above 0. Default 1. */
  mobility?: number;
  /** The volume of fluid injected, for each unit of volume and of time. Default 0. */
  source?: HostField;
  /** By default every side is fixed and drained. */
  boundary?: Sides<PoroelasticCondition>;
  /** Equal steps from t = 0 to `end`. The default scheme is `crank-nicolson`. */
  time: { end: number; steps: number; scheme?: 'crank-nicolson' | 'implicit-euler' };
}

/** A problem with the key `equation`. */
export type SaddleProblem = StokesProblem | PoroelasticProblem;
