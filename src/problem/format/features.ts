/** The other keys of a scalar problem. A page loads them only for a problem that has one. */
import * as v from 'valibot';
import { checkLevelSet } from '../check-level-set.ts';
import type { CheckedLevelSet } from '../checked.ts';
import type { LevelSetField } from '../types.ts';
import { isRecord, listed } from '../wording.ts';
import { box, conditionKeys, giveOneOf } from './box.ts';
import { hostCellField, hostField, surfaceField } from './fields.ts';
import { count, finite } from './numbers.ts';
import { axisList, deferred, either, expecting, list, oneOf, record } from './schema.ts';

const levelSet = Object.assign(
  deferred<LevelSetField, CheckedLevelSet>((name, input, { grid, runsInTime }) =>
    checkLevelSet(name, input, grid, runsInTime ? { time: 'steady' } : {}),
  ),
  { holds: 'levelSet' } as const,
);

export const body = oneOf(
  {
    /** Negative inside the body. */
    levelSet,
  },
  conditionKeys(surfaceField),
  giveOneOf('"dirichlet": 0, "neumann": 0 or "robin": { "a": 1, "b": 1, "value": 0 }'),
);

export const material = record({
  /** The coefficient β, positive. */
  beta: v.optional(hostCellField('steady', 'positive')),
  /** The coefficient σ, zero or positive. */
  sigma: v.optional(hostCellField('steady', 'non-negative')),
  /** The right-hand side f. */
  source: v.optional(hostCellField('varying')),
  /** The exact solution on this side. */
  exact: v.optional(hostCellField('varying')),
  /** u at t = 0, in place of `time.initial`. */
  initial: v.optional(hostCellField()),
});

export const materialInterface = record({
  /** Negative inside, positive outside. */
  levelSet,
  /** The material where the level set is negative. A field that it leaves out is that of the problem. */
  inside: v.optional(material, {}),
  /** The material where the level set is positive. A field that it leaves out is that of the problem. */
  outside: v.optional(material, {}),
  /** The jump [u]. Default 0. */
  jump: v.optional(surfaceField('varying'), 0),
  /** The jump [β ∂u/∂n]. Default 0. */
  fluxJump: v.optional(surfaceField('varying'), 0),
});

const corner = axisList(finite, (axes) => `a list of ${axes}, one coordinate for each axis`);
const ratios: readonly number[] = [2, 3, 4, 5, 6, 7, 8];

export const refinedBox = record({
  /** The lowest corner of the box. */
  min: corner,
  /** The highest corner of the box. */
  max: corner,
  /** How many fine cells lie along a cell of the level above, from 2 to 8. Default 2. */
  ratio: v.optional(expecting(listed(ratios.map(String), 'or'), v.picklist(ratios)), 2),
});

const refinedSurface = record({
  /** Lays patches round the problem's interface or body. */
  interface: expecting('true', v.literal(true)),
  /** How many times the cells at the surface are halved. Default 1. */
  levels: v.optional(count, 1),
});

export const refinement = either([refinedBox, refinedSurface], (input) =>
  isRecord(input) && (input.interface ?? input.levels) !== undefined ? refinedSurface : refinedBox,
);

export const problem = record({
  ...box.entries,
  /**
   * The velocity b, which adds ∇·(b u): a field for each axis. An array has a value for each cell, or for each face
   * normal to that axis.
   */
  velocity: v.optional(
    axisList(
      hostField('steady'),
      (axes) => `one field for each axis, such as ${JSON.stringify(['1 + x', 0, 0].slice(0, axes))}`,
    ),
  ),
  /** An embedded boundary with one condition. The equation is solved outside it, and n points into it. */
  body: v.optional(body),
  /** Two materials. n points from inside to outside, and [q] = q(outside) − q(inside). */
  interface: v.optional(materialInterface),
  /** Finer cells, in boxes or round the interface or body. A box that lies in an earlier one refines that further. */
  refine: v.optional(
    list(
      refinement,
      'a list, such as [{ "min": [0.5, 0.5], "max": [1, 1], "ratio": 2 }] or [{ "interface": true, "levels": 2 }]',
    ),
  ),
});
