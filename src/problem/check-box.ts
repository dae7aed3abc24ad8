/** Validates what every scalar problem has. Nothing here evaluates a field on the grid or allocates by its size. */
import { invalidInput, VcycleError } from '../errors.ts';
import { checkBoundary } from './check-boundary.ts';
import { checkField, checkHostCellField } from './check-field.ts';
import { checkGrid } from './check-grid.ts';
import { checkSolver } from './check-solver.ts';
import { checkCount, checkKeys, choiceOf, isRecord, unsupported } from './check-values.ts';
import type { CheckedProblem, CheckedTime, Grid } from './checked.ts';
import { checkCombinations } from './combinations.ts';
import { scopesOf } from './formula.ts';
import { FORMAT_VERSION, keysOf, reserved } from './vocabulary.ts';
import { describe } from './wording.ts';

export const featureKeys = ['body', 'interface', 'velocity', 'refine'] as const;

export type StatedFeatures = Partial<Record<(typeof featureKeys)[number], unknown>>;
export type Features = Pick<CheckedProblem, keyof StatedFeatures | 'warnings'>;
export type Box = Omit<CheckedProblem, keyof Features | 'solver'>;

export function checkVersion(version: unknown): void {
  if (version === undefined || version === FORMAT_VERSION) return;
  if (typeof version === 'number' && Number.isInteger(version) && version > FORMAT_VERSION) {
    const cure = `Update vcycle, or write the problem as version ${FORMAT_VERSION}.`;
    throw unsupported('version', `problem format ${version}`, cure);
  }
  throw invalidInput('version', `expected the number ${FORMAT_VERSION}, got ${describe(version)}.`);
}

function refuseEquation(equation: unknown): void {
  if (equation === undefined) return;
  const cure = 'Leave the key out to solve −∇·(β∇u) + σu = f.';
  const known = choiceOf(equation, [...reserved.equations.keys()]);
  const feature = known && reserved.equations.get(known);
  if (feature) {
    const message = `${feature} has a solver of its own. Import solve or createSolver from "vcycle/saddle".`;
    throw new VcycleError('unsupported', message, { field: 'equation' });
  }
  throw invalidInput('equation', `${describe(equation)} names no equation. ${cure}`);
}

export function checkTime(input: unknown, grid: Grid): CheckedTime {
  const { end, steps, initial = 0 } = checkKeys('time', input, keysOf.time);
  if (typeof end !== 'number' || !(end > 0 && end < Infinity)) {
    throw invalidInput('time.end', `expected the time to run to, a finite number above 0, got ${describe(end)}.`);
  }
  return { end, steps: checkCount('time.steps', steps), initial: checkHostCellField('time.initial', initial, grid) };
}

export function checkBox(
  input: unknown,
  checkFeatures: (stated: StatedFeatures, box: Box) => Features,
): CheckedProblem {
  if (!isRecord(input)) {
    const example = '{ "grid": { "cells": [64, 64] } }';
    throw invalidInput('problem', `expected an object, such as ${example}, got ${describe(input)}.`);
  }
  // Another version or equation has keys of its own, which are not misspellings.
  checkVersion(input.version);
  refuseEquation(input.equation);

  const problem = checkKeys('', input, keysOf.problem);
  const { $schema = '', beta = 1, sigma = 0, source = 0, solid = 0, exact } = problem;
  if (typeof $schema !== 'string') {
    throw invalidInput('$schema', `expected the path or address of the schema, got ${describe($schema)}.`);
  }
  const grid = checkGrid(problem.grid);
  const time = problem.time === undefined ? undefined : checkTime(problem.time, grid);
  const { steady, varying } = scopesOf(time !== undefined);
  const box = {
    grid,
    beta: checkField('beta', beta, grid, 'positive', steady),
    sigma: checkField('sigma', sigma, grid, 'non-negative', steady),
    source: checkField('source', source, grid, 'finite', varying),
    solid: checkField('solid', solid, grid, 'finite', steady),
    ...checkBoundary(problem.boundary, grid, varying),
    exact: exact === undefined ? undefined : checkHostCellField('exact', exact, grid, 'finite', varying),
    time,
  };
  const features = checkFeatures(problem, box);
  return checkCombinations({ ...box, ...features, solver: checkSolver(problem.solver) });
}
