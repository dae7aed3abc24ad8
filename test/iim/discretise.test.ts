import { readFileSync } from 'node:fs';
import { parse } from 'jsonc-parser';
import { describe, expect, it } from 'vitest';
import { discretise } from '../../src/schemes/iim/discretise.ts';
import type { Problem } from '../../src/index.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { type Case, CIRCLE, ellipsoid, li, problemOf, STAR } from './cases.ts';
import { evaluate } from './errors.ts';

function warningsOf(size: number, surface: Partial<Problem>): string {
  const grid = { cells: [size, size], min: [-1, -1], max: [1, 1] };
  return discretise(checkProblem({ grid, ...surface, solver: { method: 'iim' } })).warnings.join('\n');
}

describe('warnings', () => {
  it.each([
    ['a square', 'max(abs(x), abs(y)) - 0.43', 64],
    ['a square on grid lines', 'max(abs(x), abs(y)) - 0.5', 64],
    ['an octagon', 'max(max(abs(x), abs(y)), (abs(x) + abs(y))/sqrt(2)) - 0.51', 64],
    ['two discs that overlap', 'min(hypot(x - 0.2, y), hypot(x + 0.2, y)) - 0.45', 64],
    ['a star on too few cells', STAR, 40],
  ])('point to the cut cells for %s', (_, levelSet, size) => {
    expect(warningsOf(size, { interface: { levelSet } })).toMatch(
      /interface.levelSet has a corner.*near \(.*"coupled"/,
    );
  });

  it('name a layer that the grid misses, and a body that meets a wall', () => {
    expect(warningsOf(32, { interface: { levelSet: CIRCLE, inside: { sigma: 1e4 } } })).toMatch(/does not resolve/);
    expect(warningsOf(32, { body: { levelSet: 'y - 0.1*x', dirichlet: 0 } })).toMatch(/meets a wall.*"auto"/);
  });

  it('say where only something weak holds a level', () => {
    const boundary = { default: { neumann: 0 } };
    const weak = /level may be off by .*"auto"/;
    const medium = (sigma: number) => ({ boundary, sigma, interface: { levelSet: CIRCLE, inside: { beta: 2 } } });
    const body = (a: number) => ({ boundary, body: { levelSet: CIRCLE, robin: { a, b: 1 } } });
    const heated = (beta: number) => ({
      boundary: { xMin: { neumann: 1 }, y: { neumann: 0 } },
      interface: { levelSet: 'hypot(x + 1, y) - 0.6', inside: { beta } },
    });
    for (const given of [medium(1e-2), body(1e-7), heated(1e4)]) expect(warningsOf(32, given)).toMatch(weak);
    for (const given of [medium(0), medium(1), body(1), heated(2)]) expect(warningsOf(32, given)).toBe('');
  });

  it('are absent where the surface is smooth and resolved', () => {
    expect(warningsOf(16, { interface: { levelSet: CIRCLE } })).toBe('');
    expect(warningsOf(130, { interface: { levelSet: STAR } })).toBe('');
  });
});

it('has irregular rows without a negative link, even where β is steep', () => {
  const { conductances } = discretise(checkProblem(problemOf(li['example-1'], 32))).rows.matrix.links;
  expect(conductances.length).toBeGreaterThan(300);
  expect(Math.min(...conductances)).toBeGreaterThan(0);
});

it('recovers a quadratic jump from its values, normal derivatives and Laplacian', () => {
  const { fit, geometry } = discretise(checkProblem(problemOf(ellipsoid, [16, 20, 24])));
  const { positions, normals, count } = geometry.points;
  const jump = 'x^2 + 2*y*z - 3*z^2 + x';
  const gradient = ['2*x + 1', '2*z', '2*y - 6*z'].map((part) => evaluate(part, positions));
  const values = evaluate(jump, positions);
  const slopes = values.map((_, point) =>
    gradient.reduce((sum, part, axis) => sum + part[point] * normals[3 * point + axis], 0),
  );
  const jets = fit.harmonic({ values, slopes }).map((term, at) => term - 4 * fit.unit[at]);
  const [offset, terms] = [Float64Array.of(0.7, -1, 0.4), new Float64Array(fit.size)];
  fit.termsAt(offset, 0, terms);
  const expected = evaluate(
    jump,
    positions.map((part, at) => part + offset[at % 3] * geometry.grid.spacing[at % 3]),
  );
  for (let point = 0; point < count; point++) {
    expect(terms.reduce((sum, term, at) => sum + term * jets[fit.size * point + at], 0)).toBeCloseTo(
      expected[point],
      9,
    );
  }
});

it.each(Object.entries<Case>(li))('examples/li-%s.json states the problem that is validated', (name, given) => {
  const file: Problem = parse(readFileSync(new URL(`../../examples/li-${name}.json`, import.meta.url), 'utf8'));
  const numbersOf = (problem: Problem): number[] => {
    const checked = checkProblem(problem);
    const { condition, geometry } = discretise(checked);
    const fields = checked.interface!.sides.flatMap(({ beta, sigma, source, exact }) => [beta, sigma, source, exact!]);
    const samples = fields.flatMap((field) =>
      field.kind === 'formula'
        ? [...field.evaluateAt(geometry.points)]
        : Array(geometry.points.count).fill(field.kind === 'constant' && field.value),
    );
    return [...samples, ...condition.fluxJumps!, ...condition.jumpsOf(condition.target, true).values];
  };
  const [found, expected] = [file, problemOf(given, [...file.grid.cells])].map(numbersOf);
  expect(found).toHaveLength(expected.length);
  expect(Math.max(...found.map((value, at) => Math.abs(value - expected[at])))).toBeLessThan(1e-7);
});
