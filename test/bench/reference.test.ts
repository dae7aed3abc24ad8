import { describe, expect, it } from 'vitest';
import { integer, type Random, seededRandom, uniform } from '../../src/study/random.ts';
import { referenceFluxes, rightHandSide, trueResidual } from '../../bench/reference.ts';
import { discretise } from '../../bench/reference/stencil.ts';
import type { BoundaryCondition, Problem } from '../../src/problem/types.ts';
import { solveDirect } from '../support/direct.ts';

type Formula = (x: number, y: number, z: number) => number;

const near = (values: number[], digits = 12): number[] => values.map((value) => expect.closeTo(value, digits));

function largestError(problem: Problem, exact: Formula): number {
  const { source: expected } = discretise({ grid: problem.grid, source: exact });
  return solveDirect(problem).reduce((largest, value, cell) => Math.max(largest, Math.abs(value - expected(cell))), 0);
}

function randomProblem(random: Random): Problem {
  const cells = Array.from({ length: integer(random, 1, 3) }, () => integer(random, 1, 7));
  const solid = new Uint8Array(cells.reduce((count, size) => count * size)).map(() => Number(random() < 0.3));
  const field = (value: () => number): Float64Array => Float64Array.from(solid, (left) => (left ? NaN : value()));
  const conditions: BoundaryCondition[] = [
    'periodic',
    { dirichlet: (x, y) => 1 + x - y },
    { neumann: (x, _, z) => x + z },
    { robin: { a: (_, y) => Number(y > 0.5), b: 2, value: 1 } },
  ];
  const [x, y, z] = [0, 1, 2].map(() => conditions[integer(random, 0, 3)]);
  return {
    grid: { cells, max: cells.map(() => uniform(random, 0.5, 2)) },
    solid,
    beta: field(() => 10 ** uniform(random, -2, 2)),
    sigma: field(() => Number(random() < 0.02)),
    source: field(() => uniform(random, -1, 1)),
    boundary: { x, y, z },
  };
}

describe('the reference discretisation', () => {
  it('is exact for a linear solution, with each kind of wall', () => {
    const exact: Formula = (x, y, z) => 1 + 2 * x - 3 * y + 4 * z;
    const problem: Problem = {
      grid: { cells: [3, 4, 5], min: [-1, 0, 2], max: [1, 3, 2.5] },
      beta: 5,
      boundary: {
        default: { dirichlet: exact },
        xMin: { neumann: -2 },
        yMax: { robin: { a: (x) => 2 + x, b: 3, value: (x, y, z) => (2 + x) * exact(x, y, z) - 9 } },
      },
    };
    expect(largestError(problem, exact)).toBeLessThan(1e-13);
    const { faces, sides } = referenceFluxes(problem, solveDirect(problem));
    expect([...faces[0]]).toEqual(near(Array(80).fill(-10), 10));
    expect([...faces[1]]).toEqual(near(Array(75).fill(15), 10));
    expect([...faces[2]]).toEqual(near(Array(72).fill(-20), 10));
    expect(Object.keys(sides)).toEqual(['xMin', 'xMax', 'yMin', 'yMax', 'zMin', 'zMax']);
    expect(Object.values(sides)).toEqual(near([15, -15, -15, 15, 120, -120], 9));
  });

  it('is of second order with variable β, σ and a periodic axis', () => {
    const exact: Formula = (x, y) => Math.exp(x) * Math.sin(2 * Math.PI * y);
    const source: Formula = (x, y, z) => ((4 * Math.PI ** 2 - 2) * Math.exp(x) + 3) * exact(x, y, z);
    const boundary = { x: { dirichlet: exact }, y: 'periodic' } as const;
    const [coarse, fine] = [32, 64].map((n) =>
      largestError({ grid: { cells: [n, n] }, beta: Math.exp, sigma: 3, source, boundary }, exact),
    );
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.9);
  });

  it('keeps all its digits through layers with a contrast of 1e9', () => {
    const beta = Float64Array.of(1e-9, 1, 1, 1e-9);
    const problem: Problem = { grid: { cells: [4] }, beta, boundary: { xMin: { dirichlet: 1 } } };
    const u = solveDirect(problem);
    const flux = 1 / (0.5e9 + 0.5);
    expect([...u]).toEqual(near([1 - flux / 8e-9, 0.5 + flux / 8, 0.5 - flux / 8, flux / 8e-9], 15));
    expect(referenceFluxes(problem, u).sides.xMax! / flux).toBeCloseTo(1, 14);
  });

  it('links a periodic axis of two cells twice, and one of a single cell not at all', () => {
    const problem: Problem = {
      grid: { cells: [2, 1] },
      source: Float64Array.of(17, -15),
      boundary: { default: 'periodic' },
    };
    expect([...solveDirect(problem)]).toEqual([1, -1]);
    expect(referenceFluxes(problem, [1, -1])).toEqual({
      faces: [Float64Array.of(-4, 4, -4), new Float64Array(4)],
      sides: { xMin: 4, xMax: -4, yMin: 0, yMax: 0 },
    });
  });

  it('gives each sealed pocket its own mean', () => {
    const problem: Problem = {
      grid: { cells: [6], max: [6] },
      solid: Uint8Array.of(0, 1, 0, 0, 1, 0),
      source: Float64Array.of(4, NaN, 7, 3, NaN, 9),
      boundary: { xMax: { neumann: 1 } },
    };
    expect([...solveDirect(problem)]).toEqual([2, NaN, 1, -1, NaN, 0]);
    expect(trueResidual(problem, [2, NaN, 11, 9, NaN, 5])).toBe(0);
    expect(trueResidual(problem, [2, NaN, 0, 0, NaN, 0])).toBeCloseTo(Math.sqrt(8 / 24), 14);
    expect(trueResidual(problem, [2, NaN, 1, -1, NaN, NaN])).toBeNaN();
  });

  it('accepts only a solution where the right-hand side vanishes', () => {
    const problem: Problem = { grid: { cells: [3] }, source: 0.1, boundary: { default: { neumann: 0 } } };
    expect(trueResidual(problem, [0, 0, 0])).toBe(0);
    expect(trueResidual(problem, [0, 1, 0])).toBe(Infinity);
    expect(trueResidual({ ...problem, solid: 1 }, [NaN, NaN, NaN])).toBe(0);
  });

  it.each([1e-200, 1e25, 1e200])('measures the same residual for a source of %d in a box of 1e-9', (source) => {
    const problem: Problem = { grid: { cells: [5, 4], max: [1e-9, 1e-9] }, beta: 1e-12, source };
    const threeQuarters = solveDirect(problem).map((value) => 0.75 * value);
    expect(trueResidual(problem, threeQuarters)).toBeCloseTo(0.25, 12);
  });

  it('solves random problems, and what leaves through the sides is what the cells produce', () => {
    const random = seededRandom(4);
    for (let trial = 0; trial < 300; trial++) {
      const problem = randomProblem(random);
      const u = solveDirect(problem);
      expect(trueResidual(problem, u)).toBeLessThan(1e-9);

      const stencil = discretise(problem);
      const { open, sigma, spacing, walls } = stencil;
      const production = rightHandSide(stencil).map((f, cell) => (open[cell] ? f - sigma(cell) * u[cell] : 0));
      for (const { cell, axis, inflow } of walls) production[cell] -= inflow / spacing[axis];
      const produced = production.reduce((sum, value) => sum + value) * spacing[0] * spacing[1] * spacing[2];
      const leaving = Object.values(referenceFluxes(problem, u).sides).reduce((sum, total) => sum + total);
      expect(leaving).toBeCloseTo(produced, 8);
    }
  });

  it('refuses expressions and arrays of the wrong length', () => {
    expect(() => trueResidual({ grid: { cells: [2] }, beta: '1 + x' }, [0, 0])).toThrow(/^beta: .*a function/);
    expect(() => trueResidual({ grid: { cells: [2] } }, [0])).toThrow(/^u: has 1 values/);
  });
});
