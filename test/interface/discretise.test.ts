import { describe, expect, it } from 'vitest';
import { NONE } from '../../src/operator/band-rows.ts';
import { coupledOutflows, bandRows } from '../../src/schemes/cut-cell/closures.ts';
import { panelProbes, surfaceResults } from '../../src/schemes/cut-cell/results.ts';
import { discretise } from '../../src/schemes/cut-cell/discretise.ts';
import { checkProblem } from '../../src/problem/check.ts';
import type { Problem } from '../../src/problem/types.ts';
import { errorsOf, givenTerms, normsOf, ordersOf, solveClosed, solveEmbedded } from '../support/embedded.ts';
import { at } from '../support/network.ts';
import { twoWaves } from './cases.ts';

const CIRCLE = 'hypot(x - 0.03, y + 0.02) - 0.6';
const square = (n: number): Problem['grid'] => ({ cells: [n, n], min: [-1, -1], max: [1, 1] });

/** u = r² with β = 1 + r² inside, u = x·y with β = 2 + x outside. Each side's formulas are NaN on the other side. */
function variableBeta(n: number): Problem {
  const [onlyIn, onlyOut] = ['-', ''].map((sign) => `0*sqrt(${sign}(${CIRCLE}))`);
  return {
    grid: square(n),
    boundary: { default: { dirichlet: 'x*y' } },
    interface: {
      levelSet: CIRCLE,
      inside: {
        beta: `1 + x^2 + y^2 + ${onlyIn}`,
        sigma: `3 + ${onlyIn}`,
        source: `-4 - 5*(x^2 + y^2) + ${onlyIn}`,
        exact: `x^2 + y^2 + ${onlyIn}`,
      },
      outside: { beta: `2 + x + ${onlyOut}`, source: `-y + ${onlyOut}`, exact: `x*y + ${onlyOut}` },
      jump: 'x*y - x^2 - y^2',
      fluxJump: '(2 + x)*(y*nx + x*ny) - 2*(1 + x^2 + y^2)*(x*nx + y*ny)',
    },
  };
}

describe('the discretisation', () => {
  it('is second order with coefficients that vary, in u and in its gradient on the interface', () => {
    const [coarse, fine] = [32, 64].map((n) => {
      const solved = solveEmbedded(variableBeta(n));
      const { positions } = solved.discretisation.cut.panels;
      const [inside] = surfaceResults(solved.discretisation, (unknown) => solved.u[unknown]);
      return [
        errorsOf(solved),
        normsOf(positions.map((position, part) => (inside?.gradients[part] ?? NaN) - 2 * position)),
      ];
    });
    for (const measure of [0, 1]) expect(ordersOf(coarse[measure], fine[measure]).l1).toBeGreaterThan(1.8);
  });

  it('has one solution under all three closures', () => {
    const { discretisation, u } = solveEmbedded(variableBeta(20));
    const valueOf = (unknown: number): number => u[unknown];
    const [inside, outside] = surfaceResults(discretisation, valueOf);
    const outflows = coupledOutflows(discretisation.interface!, panelProbes(discretisation, valueOf), 0);
    const others = [
      solveClosed(discretisation, { closure: 'dirichlet', values: [inside?.values, outside?.values] }),
      solveClosed(discretisation, { closure: 'neumann', outflows }),
    ];
    for (const other of others)
      expect(normsOf(other.u.map((value, unknown) => value - u[unknown])).max).toBeLessThan(1e-8);
  });

  it('joins special unknowns to ordinary cells by the faces of the box', () => {
    const discretisation = discretise(checkProblem(variableBeta(24)));
    const { links, unknowns } = bandRows(discretisation, 'coupled');
    links.to.forEach((to, link) => {
      expect(unknowns).toContain(links.from[link]);
      expect(links.lowOrderConductances[link]).toBeGreaterThan(0);
      if (to === NONE || unknowns.includes(to)) return;
      const [one, other] = [links.from[link], to].map((cell) => at(discretisation.cells.beta, cell));
      expect(links.conductances[link]).toBeCloseTo((144 * 2 * one * other) / (one + other), 10);
      expect([links.fromProbes[link], links.toProbes[link]]).toEqual([NONE, NONE]);
    });
  });

  it.each(['neumann', 'robin'])('is second order where the interface meets a %s wall', (condition) => {
    const [coarse, fine] = [24, 48].map((n) => {
      const value = `${CIRCLE} - 0.5 < 0 ? 2*x + 1*(x^2 + y^2)*A : y + x*y*A`.replaceAll(
        'A',
        condition === 'robin' ? '1' : '0',
      );
      const inside = { beta: 5, source: -20, exact: 'x^2 + y^2' };
      return errorsOf(
        solveEmbedded({
          grid: { cells: [n, n], min: [-1.5, -1.5], max: [0.5, 1.5] },
          boundary: {
            default: { dirichlet: 'x*y' },
            xMax: { robin: { a: condition === 'robin' ? 1 : 0, b: 1, value } },
          },
          interface: {
            levelSet: `${CIRCLE} - 0.5`,
            inside,
            outside: { exact: 'x*y' },
            jump: 'x*y - x^2 - y^2',
            fluxJump: 'y*nx + x*ny - 10*(x*nx + y*ny)',
          },
        }),
      );
    });
    expect(ordersOf(coarse, fine).l1).toBeGreaterThan(1.8);
  });

  it('takes its sources at the time asked for', () => {
    const discretisation = discretise(
      checkProblem({
        grid: square(16),
        source: 't',
        time: { end: 1, steps: 1 },
        body: { levelSet: CIRCLE, dirichlet: 0 },
      }),
    );
    expect(givenTerms(discretisation, 4)).toEqual(discretisation.volumes.map((volume) => 4 * volume));
  });

  it('gives the same answer in any units', () => {
    const [unit, tiny] = [1, 1e-9].map((length) =>
      solveEmbedded({
        grid: { cells: [16, 16], max: [length, length] },
        beta: length,
        interface: {
          levelSet: `hypot(x/${length} - 0.5, y/${length} - 0.5)^2 - 0.09`,
          inside: { beta: 9 * length },
          jump: `kappa*x`,
        },
      }),
    );
    expect(normsOf(tiny.u.map((value, unknown) => value - unit.u[unknown])).max).toBeLessThan(1e-6);
  });

  it('names a field that is at fault', () => {
    const problem = twoWaves(2, 16, CIRCLE, [1, 1]);
    const bad = { ...problem, interface: { levelSet: CIRCLE, inside: { beta: 'x' } } };
    expect(() => discretise(checkProblem(bad))).toThrow(/^interface\.inside\.beta: .* must be positive/);
    const body = { levelSet: CIRCLE, robin: { a: 'x', b: 1 } };
    expect(() => discretise(checkProblem({ grid: problem.grid, body }))).toThrow(/^body\.robin: a is -/);
  });
});
