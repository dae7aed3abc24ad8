/** What src/operator/band-rows.ts asks of every band. The solver takes these rules on trust. */
import { expect, test } from 'vitest';
import { cellBeyond } from '../../src/geometry/box.ts';
import type { Problem } from '../../src/index.ts';
import { NONE, WITHIN_CELL } from '../../src/operator/band-rows.ts';
import { valueAt } from '../../src/operator/coefficients.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { schemeFor } from '../../src/schemes/on-demand.ts';

const plain: Problem = {
  grid: { cells: [20, 14], max: [1, 0.8] },
  beta: 'x < 0.3 ? 50 : 1 + y',
  sigma: 'x',
  solid: 'x > 0.7 && y < 0.2',
  boundary: { xMin: { robin: { a: 2, b: 1 } }, y: 'periodic' },
};
const levelSet = 'hypot(x - 0.15, y - 0.4) - 0.27';
const boxes = [{ min: [0, 0], max: [0.5, 0.4], ratio: 3 as const }];
const bands: Record<string, Partial<Problem>> = {
  'a body': { body: { levelSet, dirichlet: 1 } },
  'an interface': { interface: { levelSet, inside: { beta: 7 } } },
  'refined boxes': { refine: boxes },
  'a box across an interface': { interface: { levelSet }, refine: boxes },
  'a box clear of a body': { body: { levelSet, neumann: 0 }, refine: [{ min: [0.8, 0.4], max: [1, 0.8] }] },
};

function operatorOf(given: Problem) {
  const problem = checkProblem(given);
  const scheme = schemeFor(problem)(problem, { untimed: (work) => work() });
  return { problem, scheme, cells: scheme.operator.cells, band: scheme.operator.band! };
}

test.for(Object.entries(bands))('the band of %s meets the box at its own faces', ([, keys]) => {
  const { problem, cells, band } = operatorOf({ ...plain, ...keys });
  const { grid, periodic } = problem;
  const { from, to, directions, conductances, fromProbes, toProbes } = band.links;
  const inBand = new Set(band.unknowns);
  const expected = new Map<string, number>();
  for (const cell of band.unknowns.filter((unknown) => unknown < grid.cellCount)) {
    for (let direction = 0; direction < 2 * grid.dimension; direction++) {
      const other = cellBeyond({ ...grid, periodic }, cell, direction);
      if (other < 0 || inBand.has(other) || valueAt(cells.solid, other)) continue;
      const mean = 2 / (1 / valueAt(cells.beta, cell) + 1 / valueAt(cells.beta, other));
      expected.set(`${cell} ${other}`, mean / grid.spacing[direction >> 1] ** 2);
    }
  }
  const found = [...from.keys()].filter((link) => to[link] !== NONE && inBand.has(from[link]) !== inBand.has(to[link]));
  expect(found.length).toBe(expected.size);
  for (const link of found) {
    const key = inBand.has(from[link]) ? `${from[link]} ${to[link]}` : `${to[link]} ${from[link]}`;
    expect(conductances[link] / expected.get(key)!).toBeCloseTo(1, 12);
    expect([fromProbes[link], toProbes[link], directions[link] === WITHIN_CELL]).toEqual([NONE, NONE, false]);
  }
});

test.for(Object.entries(bands))('the band of %s lists its rows, its outlets and its flows', ([, keys]) => {
  const { problem, scheme, cells, band } = operatorOf({ ...plain, ...keys, velocity: ['3 + y', 1] });
  const { unknowns, extraCells, links, outlets } = band;
  const size = problem.grid.cellCount + extraCells.length;
  expect(unknowns.every((unknown, row) => unknown < size && !(unknown <= unknowns[row - 1]))).toBe(true);
  const ends = [...links.from, ...links.to].filter((end) => end < problem.grid.cellCount);
  expect(ends.filter((cell) => valueAt(cells.solid, cell))).toEqual([]);
  expect(scheme.source(undefined, 0).band).toHaveLength(unknowns.length);
  expect(links.flows).toHaveLength(links.from.length);

  // For each unknown: the conductance and the flow of its links to given values, less those of its outlets.
  const [held, leaving] = [new Float64Array(size), new Float64Array(size)];
  links.to.forEach((to, link) => {
    if (to !== NONE) return;
    held[links.from[link]] += links.conductances[link];
    leaving[links.from[link]] += links.flows![link];
  });
  const scale = Math.max(...held);
  expect(scale).toBeGreaterThan(0);
  for (const { unknowns: behind, weights, a, flows } of outlets!) {
    behind.forEach((unknown, face) => {
      held[unknown] -= weights[face] * a[face];
      leaving[unknown] -= flows![face];
    });
  }
  expect(Math.max(...held.map(Math.abs), ...leaving.map(Math.abs))).toBeLessThan(1e-12 * scale);
});
