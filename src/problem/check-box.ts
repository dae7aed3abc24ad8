/** Validates what every problem has. Nothing here evaluates a field on the grid or allocates by its size. */
import { invalidInput, VcycleError } from '../errors.ts';
import { checkSides } from './check-boundary.ts';
import { asRobin, type StatedCondition } from './check-condition.ts';
import { constantField } from './check-field.ts';
import { checkGrid } from './check-grid.ts';
import { unsupported } from './check-values.ts';
import type { CheckedProblem, Grid } from './checked.ts';
import { FORMAT_VERSION, headKeys, type box } from './format/box.ts';
import { choiceOf, complete, parse, type Output, type Schema } from './format/schema.ts';
import { describe, isRecord } from './wording.ts';

/** The equations that the scalar solver refuses. */
const otherEquations = { stokes: 'Stokes flow', poroelasticity: 'poroelasticity' };

/** A problem as its format reads it, with the checked grid. */
export type Stated<Format extends Schema> = Omit<Output<Format>, keyof typeof headKeys> & {
  readonly grid: Grid;
  readonly solver: { readonly statesTolerance: boolean };
};

/** This comes first: a later version has keys of its own, which are not misspellings. */
export function checkVersion(input: unknown, example: string): asserts input is Record<string, unknown> {
  if (!isRecord(input))
    throw invalidInput('problem', `expected an object, such as ${example}, got ${describe(input)}.`);
  const { version } = input;
  if (typeof version !== 'number' || !Number.isInteger(version) || version <= FORMAT_VERSION) return;
  const cure = `Update vcycle, or write the problem as version ${FORMAT_VERSION}.`;
  throw unsupported('version', `problem format ${version}`, cure);
}

/** Reads a problem of any equation by its format. */
export function readProblem<Format extends Schema>(format: Format, input: Record<string, unknown>): Stated<Format> {
  const parsed = parse(format, '', input) as Record<string, object>;
  for (const key of Object.keys(headKeys)) delete parsed[key];
  const grid = checkGrid(input.grid);
  const stated = complete('', parsed, { grid, runsInTime: input.time !== undefined });
  const statesTolerance = isRecord(input.solver) && input.solver.tolerance !== undefined;
  return { ...stated, grid, solver: { ...stated.solver, statesTolerance } } as Stated<Format>;
}

export function readScalarProblem<Format extends Schema>(format: Format, input: unknown): Stated<Format> {
  checkVersion(input, '{ "grid": { "cells": [64, 64] } }');
  if (input.equation === undefined) return readProblem(format, input);
  const known = choiceOf(input.equation, ['stokes', 'poroelasticity']);
  if (!known) {
    const cure = 'Leave the key out to solve −∇·(β∇u) + σu = f.';
    throw invalidInput('equation', `${describe(input.equation)} names no equation. ${cure}`);
  }
  const message = `${otherEquations[known]} has a solver of its own. Import solve or createSolver from "vcycle/saddle".`;
  throw new VcycleError('unsupported', message, { field: 'equation' });
}

/** The keys that need no more than their format pass through as they are. */
export function checkBox({ boundary, exact, ...stated }: Stated<typeof box>): CheckedProblem {
  const sides = checkSides(boundary, stated.grid, (name, condition?: StatedCondition) =>
    asRobin(condition ?? { dirichlet: constantField(`${name}.dirichlet`, 0) }),
  );
  return { ...stated, ...sides, exact, warnings: [] };
}
