/** The keys of Stokes flow and of poroelasticity. */
import * as v from 'valibot';
import { unsupported } from '../check-values.ts';
import type { CheckedHostField } from '../checked.ts';
import type { HostField } from '../types.ts';
import { describe, listed } from '../wording.ts';
import { headKeys, periodicOr, sides, stepKeys, stoppingKeys } from './box.ts';
import { hostCellField, hostField } from './fields.ts';
import { finite } from './numbers.ts';
import { axisList, choice, deferred, expecting, oneOf, parse, record, type Schema } from './schema.ts';

/** A constant of the material. */
function uniform(number: Schema<number>): Schema<number> {
  return deferred((name, input) => {
    if (typeof input === 'number' || input === null) return parse(number, name, input);
    throw unsupported(name, `${describe(input)} here, as the material is uniform`, 'Give a number.');
  }, number);
}

function positive(cause: string): Schema<number> {
  return uniform(
    v.pipe(
      finite,
      v.gtValue(0, ({ input }) => `is ${input}, but must be above 0: ${cause}.`),
    ),
  );
}

function vector(component: Schema<HostField, CheckedHostField>): Schema<readonly HostField[], CheckedHostField[]> {
  return axisList(component, (axes) => `one component for each axis, such as [${[1, 0, 0].slice(0, axes)}]`);
}

const sideField = hostField('varying');
const slip = expecting('true', v.literal(true), 'For no slip, leave the key out.');

const STOKES_FORMS = '"periodic", { "velocity": [0, …] }, { "pressure": 0 } for an outflow, or { "slip": true }';

export const stokesSide = periodicOr(
  oneOf(
    {},
    {
      /** The velocity of the wall. */
      velocity: vector(sideField),
      /** An outflow or inflow: p·n − μ ∂v/∂n = pressure·n, with n pointing out of the box. */
      pressure: sideField,
      /** No flow through the side, and no shear along it. */
      slip,
    },
    (given) =>
      given.length === 0
        ? `is empty. Write ${STOKES_FORMS}.`
        : `has ${listed(given, 'and')}, which exclude each other. Keep one.`,
  ),
  STOKES_FORMS,
);

export const poroelasticSide = periodicOr(
  record(
    {
      /** The displacement. With no condition for the solid, it is 0. */
      displacement: v.optional(vector(sideField)),
      /** The total stress times the outward normal. */
      traction: v.optional(vector(sideField)),
      /** A roller: no normal displacement, and no shear. */
      slip: v.optional(slip),
      /** Drained at this pressure. With no condition for the fluid, it is 0. */
      pressure: v.optional(sideField),
      /** The outward Darcy flux: 0 seals the side. */
      flux: v.optional(sideField),
    },
    [
      ['displacement', 'traction', 'slip'],
      ['pressure', 'flux'],
    ],
  ),
  '"periodic", or an object with one of displacement, traction and slip, and one of pressure and flux',
);

export const saddleSolver = record({
  ...stoppingKeys,
  /** `transformed` uses only scalar multigrid, and needs the collocated layout. Default `auto`: the coupled cycle. */
  method: v.optional(choice(['auto', 'transformed']), 'auto'),
  /** The multigrid smoother. The line versions need a 2D grid with no solids. Default `auto`. */
  relaxation: v.optional(choice(['auto', 'distributive', 'box', 'distributive-line', 'box-line']), 'auto'),
  /** The outer iteration; `none` repeats the bare cycle. Default `auto`, which is `fgmres`. */
  krylov: v.optional(choice(['auto', 'bicgstab', 'fgmres', 'none']), 'auto'),
  /** Default `auto`, which is `V` for distributive relaxation with no solids or stretched cells, else `W`. */
  cycle: v.optional(choice(['auto', 'V', 'W']), 'auto'),
});

export const saddleExact = record({
  /** The velocity or the displacement along x. */
  u: v.optional(hostCellField('varying')),
  /** The velocity or the displacement along y. */
  v: v.optional(hostCellField('varying')),
  /** The velocity or the displacement along z. */
  w: v.optional(hostCellField('varying')),
  /** The pressure. */
  p: v.optional(hostCellField('varying')),
});

const sharedKeys = {
  ...headKeys,
  /** Where an editor finds this schema. The solver ignores it. */
  $schema: v.optional(v.unknown()),
  /** Where the unknowns lie. `collocated` needs a 2D grid with no solids and no open side. Default `staggered`. */
  layout: v.optional(choice(['staggered', 'collocated']), 'staggered'),
  /** The force on each unit of volume. By default 0. */
  force: v.optional(vector(hostCellField('varying'))),
  /** Any fields of the exact solution: the report then gives their errors. */
  exact: v.optional(saddleExact, {}),
  /** How to solve. */
  solver: v.optional(saddleSolver, {}),
};

export const stokes = record({
  /** −μΔv + ∇p = force, ∇·v = 0, in 2 or 3 dimensions. */
  equation: choice(['stokes']),
  ...sharedKeys,
  /** The viscosity μ, above 0. Default 1. */
  viscosity: v.optional(positive('without it nothing resists the flow'), 1),
  /** Cells where this is not zero are walls with no slip. Default 0. */
  solid: v.optional(hostCellField(), 0),
  /** A side's name overrides its axis, which overrides `default`, which is a wall at rest. */
  boundary: v.optional(sides(stokesSide), {}),
});

export const poroelasticity = record({
  /** Biot's model: −μΔu − (λ + μ)∇(∇·u) + ∇p = force, ∂(∇·u)/∂t − mobility·Δp = source, in 2 or 3 dimensions. */
  equation: choice(['poroelasticity']),
  ...sharedKeys,
  /** Lamé's λ, above −2μ/3. Default 1. */
  lambda: v.optional(uniform(finite), 1),
  /** The shear modulus μ, above 0. Default 1. */
  mu: v.optional(positive('a solid resists shear'), 1),
  /** The permeability over the fluid's viscosity, above 0. Default 1. */
  mobility: v.optional(positive('fluid flows from high pressure to low'), 1),
  /** The volume of fluid injected, for each unit of volume and of time. Default 0. */
  source: v.optional(hostCellField('varying'), 0),
  /**
   * On each side, one condition for the solid and one for the fluid. A side's name overrides its axis, which overrides
   * `default`, which is fixed and drained.
   */
  boundary: v.optional(sides(poroelasticSide), {}),
  /** The run starts from ∇·u = 0. */
  time: v.nonOptional(
    record({
      ...stepKeys,
      /** The scheme in time. Default `crank-nicolson`. */
      scheme: v.optional(choice(['crank-nicolson', 'implicit-euler']), 'crank-nicolson'),
    }),
    'is missing. Add one, such as "time": { "end": 1, "steps": 10 }.',
  ),
});

/** The format of each value of `equation`. */
export const saddleFormats = { stokes, poroelasticity };

export const equation = choice(Object.keys(saddleFormats) as (keyof typeof saddleFormats)[]);
