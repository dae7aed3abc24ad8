/** Validates a Stokes or poroelastic problem. Nothing here evaluates a field on the grid. */
import { invalidInput } from '../../errors.ts';
import { checkSides } from '../check-boundary.ts';
import { checkVersion, readProblem, type Stated } from '../check-box.ts';
import { constantField } from '../check-field.ts';
import { checkGrid } from '../check-grid.ts';
import { checkKeys, unsupported } from '../check-values.ts';
import type { CheckedHostField, Grid } from '../checked.ts';
import { equation, poroelasticity, stokes, type poroelasticSide, type stokesSide } from '../format/saddle.ts';
import { parse, type Output } from '../format/schema.ts';
import { axisNames } from '../grid.ts';
import { isHeld, type CheckedSaddle, type SideData } from './checked.ts';
import type { SaddleProblem } from './types.ts';

type StokesSide = Exclude<Output<typeof stokesSide>, 'periodic'>;
type PoroelasticSide = Exclude<Output<typeof poroelasticSide>, 'periodic'>;

/** Whether a problem is meant as one of the two systems. It may still be malformed. */
export function namesEquation(problem: object): problem is SaddleProblem {
  return Reflect.get(problem, 'equation') !== undefined;
}

function zeroVector(name: string, { dimension }: Grid): CheckedHostField[] {
  return Array.from({ length: dimension }, (_, axis) => constantField(`${name}[${axis}]`, 0));
}

function stokesData(name: string, grid: Grid, { velocity, pressure, slip }: StokesSide = {}): SideData {
  if (pressure) return { kind: 'open', vector: [], pressure };
  return slip
    ? { kind: 'slip', vector: [] }
    : { kind: 'fixed', vector: velocity ?? zeroVector(`${name}.velocity`, grid) };
}

function poroelasticData(name: string, grid: Grid, side: PoroelasticSide = {}): SideData {
  const { displacement = zeroVector(`${name}.displacement`, grid), traction, slip, flux } = side;
  const fluid = flux ? { flux } : { pressure: side.pressure ?? constantField(`${name}.pressure`, 0) };
  if (slip) return { kind: 'slip', vector: [], ...fluid };
  return { kind: traction ? 'open' : 'fixed', vector: traction ?? displacement, ...fluid };
}

function checkShared<Side>(
  stated: Pick<Stated<typeof stokes>, 'grid' | 'layout' | 'force' | 'exact' | 'solver'> & {
    boundary: Partial<Record<string, 'periodic' | Side>>;
  },
  dataOf: (name: string, grid: Grid, side?: Side) => SideData,
): Omit<CheckedSaddle, 'mu' | 'solid' | 'pores'> {
  const { grid, exact, solver } = stated;
  if (grid.dimension === 2) checkKeys('exact', exact, ['u', 'v', 'p']);
  return {
    grid,
    collocated: stated.layout === 'collocated',
    force: stated.force ?? zeroVector('force', grid),
    ...checkSides(stated.boundary, grid, (name, side) => dataOf(name, grid, side)),
    exact: Object.fromEntries(Object.entries(exact).filter(([, field]) => field)),
    solver,
  };
}

function checkStokes(stated: Stated<typeof stokes>): CheckedSaddle {
  const solid = stated.solid.kind === 'constant' && stated.solid.value === 0 ? undefined : stated.solid;
  return { ...checkShared(stated, stokesData), mu: stated.viscosity, solid, pores: undefined };
}

function checkPoroelasticity(stated: Stated<typeof poroelasticity>): CheckedSaddle {
  const { lambda, mu, mobility, source } = stated;
  if (3 * lambda + 2 * mu <= 0) {
    const cure = "Use λ = 2μν/(1 − 2ν), with Poisson's ratio ν above −1 and below 0.5.";
    throw invalidInput('lambda', `is ${lambda}, so the bulk modulus λ + 2μ/3 is not positive. ${cure}`);
  }
  const { scheme, ...steps } = stated.time;
  const pores = { lambda, mobility, source, scheme, time: { ...steps, initial: constantField('time.initial', 0) } };
  return { ...checkShared(stated, poroelasticData), mu, solid: undefined, pores };
}

function refuseCombinations({ grid, collocated, solid, walls, solver: { method, relaxation } }: CheckedSaddle): void {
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
  checkVersion(input, '{ "equation": "stokes", "grid": { "cells": [64, 64] } }');
  const name = parse(equation, 'equation', input.equation);
  // This comes before the other keys, whose messages would ask for vectors of one component.
  if (input.grid !== undefined && checkGrid(input.grid).dimension === 1) {
    throw unsupported('grid.cells', `"${name}" in 1D`, 'For a column, use [1, n] cells with "x": "periodic".');
  }
  const problem =
    name === 'stokes'
      ? checkStokes(readProblem(stokes, input))
      : checkPoroelasticity(readProblem(poroelasticity, input));
  refuseCombinations(problem);
  if (problem.pores) refuseLooseSolid(problem);
  return problem;
}
