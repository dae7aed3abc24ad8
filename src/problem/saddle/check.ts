/** Validates a Stokes or poroelastic problem. Nothing here evaluates a field on the grid. */
import { invalidInput } from '../../errors.ts';
import { checkSides } from '../check-boundary.ts';
import { checkHostCellField } from '../check-field.ts';
import { checkGrid } from '../check-grid.ts';
import {
  checkChoice,
  checkCount,
  checkFinite,
  checkKeys,
  checkTolerance,
  isRecord,
  unsupported,
} from '../check-values.ts';
import { checkTime, checkVersion } from '../check.ts';
import type { CheckedHostField, Grid } from '../checked.ts';
import { scopesOf, type Scope } from '../formula.ts';
import { axisNames } from '../grid.ts';
import { describe } from '../wording.ts';
import { checkVector, poroelasticSides, stokesSides } from './check-sides.ts';
import { isHeld, saddleChoices, saddleKeys, type CheckedSaddle, type Pores } from './checked.ts';
import type { SaddleProblem } from './types.ts';

/** Whether a problem is meant as one of the two systems. It may still be malformed. */
export function namesEquation(problem: object): problem is SaddleProblem {
  return Reflect.get(problem, 'equation') !== undefined;
}

function checkConstant(name: string, input: unknown = 1): number {
  if (typeof input === 'number' || input === null) return checkFinite(name, input);
  throw unsupported(name, `${describe(input)} here, as the material is uniform`, 'Give a number.');
}

function checkPositive(name: string, input: unknown, cause: string): number {
  const value = checkConstant(name, input);
  if (value > 0) return value;
  throw invalidInput(name, `is ${value}, but must be above 0: ${cause}.`);
}

function checkPores(problem: Record<string, unknown>, grid: Grid, mu: number, scope: Scope): Pores {
  const lambda = checkConstant('lambda', problem.lambda);
  if (3 * lambda + 2 * mu <= 0) {
    const cure = "Use λ = 2μν/(1 − 2ν), with Poisson's ratio ν above −1 and below 0.5.";
    throw invalidInput('lambda', `is ${lambda}, so the bulk modulus λ + 2μ/3 is not positive. ${cure}`);
  }
  if (problem.time === undefined) {
    throw invalidInput('time', 'is missing. Add one, such as "time": { "end": 1, "steps": 10 }.');
  }
  const { scheme = 'crank-nicolson', ...time } = checkKeys('time', problem.time, saddleKeys.time);
  const { source = 0 } = problem;
  return {
    lambda,
    mobility: checkPositive('mobility', problem.mobility, 'fluid flows from high pressure to low'),
    source: checkHostCellField('source', source, grid, 'finite', scope),
    time: checkTime(time, grid),
    scheme: checkChoice('time.scheme', scheme, saddleChoices.scheme),
  };
}

function checkSolid(input: unknown = 0, grid: Grid): CheckedHostField | undefined {
  const solid = checkHostCellField('solid', input, grid);
  return solid.kind === 'constant' && solid.value === 0 ? undefined : solid;
}

function checkExact(input: unknown = {}, grid: Grid, scope: Scope): CheckedSaddle['exact'] {
  const keys = saddleKeys.exact.filter((key) => key !== 'w' || grid.dimension === 3);
  const given = Object.entries(checkKeys('exact', input, keys)).filter(([, field]) => field !== undefined);
  return Object.fromEntries(
    given.map(([key, field]) => [key, checkHostCellField(`exact.${key}`, field, grid, 'finite', scope)]),
  );
}

function checkSettings(input: unknown = {}): CheckedSaddle['solver'] {
  const given = checkKeys('solver', input, saddleKeys.solver);
  const {
    tolerance = 1e-8,
    maxIterations = 100,
    method = 'auto',
    relaxation = 'auto',
    krylov = 'auto',
    cycle = 'auto',
  } = given;
  return {
    tolerance: checkTolerance('solver.tolerance', tolerance),
    statesTolerance: given.tolerance !== undefined,
    maxIterations: checkCount('solver.maxIterations', maxIterations),
    method: checkChoice('solver.method', method, saddleChoices.method),
    relaxation: checkChoice('solver.relaxation', relaxation, saddleChoices.relaxation),
    krylov: checkChoice('solver.krylov', krylov, saddleChoices.krylov),
    cycle: checkChoice('solver.cycle', cycle, saddleChoices.cycle),
  };
}

function refuseUnbuilt({ grid, collocated, solid, walls, solver: { method, relaxation } }: CheckedSaddle): void {
  if (method === 'transformed' && !collocated) {
    throw unsupported('solver.method', '"transformed" on a staggered grid', 'Add "layout": "collocated".');
  }
  if (method === 'transformed' && relaxation !== 'auto') {
    throw invalidInput(
      'solver.relaxation',
      'the transformed system has the smoother of the scalar solver. Use "auto".',
    );
  }
  const obstacle = (grid.dimension === 3 && 'in 3D') || (solid && 'with solids');
  if (relaxation.endsWith('line') && obstacle) {
    throw unsupported('solver.relaxation', `"${relaxation}" ${obstacle}`, 'Use "auto", "box" or "distributive".');
  }
  if (!collocated) return;
  const open = walls.find(({ kind }) => kind === 'open');
  if (obstacle || open) {
    throw unsupported(
      'layout',
      `"collocated" ${obstacle || `with an open or loaded ${open?.side}`}`,
      'Use "staggered".',
    );
  }
  if (relaxation.startsWith('distributive')) {
    throw unsupported('solver.relaxation', `"${relaxation}" on a collocated grid`, 'Use "auto", "box" or "box-line".');
  }
}

function refuseLooseSolid({ grid, walls }: CheckedSaddle): void {
  const loose = axisNames.slice(0, grid.dimension).find((_, axis) => !isHeld(walls, axis));
  if (loose) {
    const cure = `Give a side a displacement, or make ${loose}Min a roller with "slip": true.`;
    throw invalidInput('boundary', `nothing holds the solid along ${loose}, so it has no one position. ${cure}`);
  }
  if (!walls.some(({ kind, pressure }) => pressure || kind === 'open')) {
    const cause = 'every side is sealed and none can move, so the incompressible fluid has no one pressure';
    throw invalidInput('boundary', `${cause}. Give a side a pressure or a traction.`);
  }
}

export function checkSaddleProblem(input: unknown): CheckedSaddle {
  if (!isRecord(input)) {
    const example = '{ "equation": "stokes", "grid": { "cells": [64, 64] } }';
    throw invalidInput('problem', `expected an object, such as ${example}, got ${describe(input)}.`);
  }
  checkVersion(input.version);
  const equation = checkChoice('equation', input.equation, saddleChoices.equation);
  checkKeys('', input, saddleKeys[equation]);
  const grid = checkGrid(input.grid);
  if (grid.dimension === 1) {
    throw unsupported('grid.cells', `"${equation}" in 1D`, 'For a column, use [1, n] cells with "x": "periodic".');
  }
  const flows = equation === 'stokes';
  const scope = scopesOf(!flows).varying;
  const mu = flows
    ? checkPositive('viscosity', input.viscosity, 'without it nothing resists the flow')
    : checkPositive('mu', input.mu, 'a solid resists shear');
  const { layout = 'staggered', force = new Array<number>(grid.dimension).fill(0) } = input;
  const problem = {
    grid,
    collocated: checkChoice('layout', layout, saddleChoices.layout) === 'collocated',
    mu,
    force: checkVector('force', force, grid, scope, checkHostCellField),
    solid: checkSolid(input.solid, grid),
    pores: flows ? undefined : checkPores(input, grid, mu, scope),
    ...checkSides(input.boundary, grid, flows ? stokesSides(grid) : poroelasticSides(grid, scope)),
    exact: checkExact(input.exact, grid, scope),
    solver: checkSettings(input.solver),
  };
  refuseUnbuilt(problem);
  if (!flows) refuseLooseSolid(problem);
  return problem;
}
