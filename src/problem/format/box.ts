/**
 * The keys of a scalar problem on a plain box. The comment on a key is its description, in the exported types and in
 * problem.schema.json. After a change in this folder, `npm run schema` writes that file again.
 */
import * as v from 'valibot';
import { counted, isRecord, listed } from '../wording.ts';
import { cellField, hostCellField, hostField, type FieldSchema } from './fields.ts';
import { count, finite, tolerance } from './numbers.ts';
import { axisList, choice, either, expecting, list, oneOf, record, type Schema } from './schema.ts';

export const FORMAT_VERSION = 1;

/** There is no upper limit: how many cells fit depends on the device. */
export const cells = list(count, 'a list of 1, 2 or 3 cell counts, such as [64, 64]', [1, 2, 3]);

const corner = axisList(finite, (axes) => `a list of ${counted(axes, 'coordinate')}, one for each entry of grid.cells`);

export const grid = v.nonOptional(
  record({
    /** The number of cells along x, y and z. The length of this list is the dimension. */
    cells,
    /** The lowest corner, one coordinate for each entry of `cells`. By default all 0. */
    min: v.optional(corner),
    /** The highest corner, above `min` along every axis. By default all 1. */
    max: v.optional(corner),
  }),
  'is missing. Add one, such as "grid": { "cells": [64, 64] }.',
);

/** The value of `boundary`: each of its keys holds a `side`. */
export function sides<Side extends Schema>(side: Side) {
  return record({
    /** Holds on each side that no other key covers. */
    default: v.optional(side),
    /** Holds on `xMin` and `xMax`, unless they are named. */
    x: v.optional(side),
    /** Holds on `yMin` and `yMax`, unless they are named. */
    y: v.optional(side),
    /** Holds on `zMin` and `zMax`, unless they are named. */
    z: v.optional(side),
    /** The side with the lowest x. */
    xMin: v.optional(side),
    /** The side with the highest x. */
    xMax: v.optional(side),
    /** The side with the lowest y. */
    yMin: v.optional(side),
    /** The side with the highest y. */
    yMax: v.optional(side),
    /** The side with the lowest z. */
    zMin: v.optional(side),
    /** The side with the highest z. */
    zMax: v.optional(side),
  });
}

const periodicWithValue = v.never('a periodic side takes no value. Write the text "periodic" in place of the object.');

/** `forms` gives examples of both, for messages. */
export function periodicOr<Condition extends Schema>(condition: Condition, forms: string) {
  const periodic = choice(['periodic'], forms);
  return either([periodic, condition], (input) => {
    if (!isRecord(input)) return periodic;
    return input.periodic === undefined ? condition : periodicWithValue;
  });
}

/** The conditions that a side of the box and a body both take. */
export function conditionKeys<In>(field: FieldSchema<In>) {
  const weight = v.nonOptional(field('steady'), 'is missing. Give a and b of a·u + b·∂u/∂n = value.');
  return {
    /** The value of u. */
    dirichlet: field('varying'),
    /** The value of ∂u/∂n, with n pointing out of the region being solved. */
    neumann: field('varying'),
    /** a·u + b·∂u/∂n = value. The weights must not have opposite signs, nor both be 0. */
    robin: record({
      /** The weight of u. */
      a: weight,
      /** The weight of ∂u/∂n. */
      b: weight,
      /** The right-hand side of the condition. Default 0. */
      value: v.optional(field('varying'), 0 as In & 0),
    }),
  };
}

export function giveOneOf(forms: string): (given: string[]) => string {
  return (given) => `has ${listed(given, 'and') || 'no condition'}. Give exactly one of ${forms}.`;
}

const SIDE_FORMS = '"periodic", { "dirichlet": 0 }, { "neumann": 0 } or { "robin": { "a": 1, "b": 1, "value": 0 } }';

export const side = periodicOr(oneOf({}, conditionKeys(hostField), giveOneOf(SIDE_FORMS)), SIDE_FORMS);

export const stepKeys = {
  /** The time to run to, from t = 0. */
  end: expecting('the time to run to, a finite number above 0', v.pipe(v.number(), v.finite(), v.gtValue(0))),
  /** The number of equal steps. */
  steps: count,
};

export const stoppingKeys = {
  /** The relative residual to reach, in each step of a run in time. Default 1e-8. */
  tolerance: v.optional(tolerance, 1e-8),
  /** The most outer iterations to run in one solve. Default 100. */
  maxIterations: v.optional(count, 100),
};

const coarseMatrix = choice(['auto', 'symmetric', 'diffusion']);

export const solver = record({
  ...stoppingKeys,
  /**
   * `beps` needs refined boxes, `iim` an interface or a body, and the others an interface. Default `auto`, which with
   * an interface is `coupled`.
   */
  method: v.optional(choice(['auto', 'coupled', 'nnis', 'ccg', 'iim', 'beps']), 'auto'),
  /** The outer iteration; `none` repeats the bare cycle. Default `auto`, which is `cg` on the plain box. */
  krylov: v.optional(choice(['auto', 'cg', 'bicgstab', 'fgmres', 'none']), 'auto'),
  /** The multigrid cycle. `full` makes the first iteration one pass of full multigrid. Default `auto`. */
  cycle: v.optional(choice(['auto', 'V', 'W', 'full']), 'auto'),
  // Version 1 of the format takes null for this one key, although its type does not.
  /** For `beps`: the symmetric part of the base grid's matrix, or its diffusion alone. Default `auto`, the former. */
  coarseMatrix: v.nullish(coarseMatrix, 'auto') as Schema as v.OptionalSchema<typeof coarseMatrix, 'auto'>,
});

/** What the problems of every equation begin with. */
export const headKeys = {
  /** Where an editor finds this schema. The solver ignores it. */
  $schema: v.optional(expecting('the path or address of the schema', v.string())),
  /** The version of the problem format. Default 1. */
  version: v.optional(expecting(`the number ${FORMAT_VERSION}`, v.picklist([FORMAT_VERSION])), FORMAT_VERSION),
  /** The box and its cells. */
  grid,
};

export const box = record({
  ...headKeys,
  /** The coefficient β, positive in every cell that is not solid. Default 1. */
  beta: v.optional(cellField('steady', 'positive'), 1),
  /** The coefficient σ, zero or positive. Default 0. */
  sigma: v.optional(cellField('steady', 'non-negative'), 0),
  /** The right-hand side f. Default 0. */
  source: v.optional(cellField('varying'), 0),
  /** Cells where this is not zero are left out, with no flux through their faces. Default 0. */
  solid: v.optional(cellField('steady'), 0),
  /**
   * The conditions on the sides of the box, with data at the centres of their faces. A side's name overrides its axis,
   * which overrides `default`, which is `{ "dirichlet": 0 }`. Opposite sides are `periodic` together or not at all.
   */
  boundary: v.optional(sides(side), {}),
  /** Adds ∂u/∂t to the left side, and runs in time. */
  time: v.optional(
    record({
      ...stepKeys,
      /** u at t = 0. Default 0. */
      initial: v.optional(hostCellField(), 0),
    }),
  ),
  /** The exact solution, if it is known: the report then gives the error. */
  exact: v.optional(hostCellField('varying')),
  /** How to solve. */
  solver: v.optional(solver, {}),
});
