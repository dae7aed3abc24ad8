/** Small seeded problems of every kind on the plain box, checked against a float64 direct solve. */
import { expect } from 'vitest';
import { integer, seededRandom, uniform, type Random } from '../../src/study/random.ts';
import { referenceFluxes, trueResidual } from '../../bench/reference.ts';
import type { BoundaryCondition, Problem } from '../../src/index.ts';
import { solveDirect } from './direct.ts';
import type { Gpu } from './gpu.ts';
import { largest, relativeDifference, solveOn } from './solving.ts';

const pick = <Item>(random: Random, items: readonly Item[]): Item => items[integer(random, 0, items.length - 1)];

function noise(random: Random, count: number, low: number, high: number): Float64Array {
  return Float64Array.from({ length: count }, () => uniform(random, low, high));
}

/** 1 in a few boxes, or in scattered cells. */
function pattern(random: Random, cells: number[]): Uint8Array {
  const [nx, ny = 1, nz = 1] = cells;
  const marks = new Uint8Array(nx * ny * nz);
  const density = uniform(random, 0.05, 0.6);
  if (random() < 0.4) return marks.map(() => Number(random() < density));
  for (let box = integer(random, 1, 6); box > 0; box--) {
    const [x, y, z] = [nx, ny, nz].map((count) => {
      const first = integer(random, 0, count - 1);
      return [first, Math.min(count, first + integer(random, 1, Math.ceil(count * 0.7)))];
    });
    for (let k = z[0]; k < z[1]; k++)
      for (let j = y[0]; j < y[1]; j++) marks.fill(1, x[0] + nx * (j + ny * k), x[1] + nx * (j + ny * k));
  }
  return marks;
}

function condition(random: Random, faces: number): BoundaryCondition {
  const data = (low = -1, high = 1) => (random() < 0.5 ? uniform(random, low, high) : noise(random, faces, low, high));
  const kind = pick(random, ['dirichlet', 'neumann', 'neumann', 'robin'] as const);
  if (kind === 'robin') return { robin: { a: data(0.1, 2), b: data(0.1, 2), value: data() } };
  return kind === 'dirichlet' ? { dirichlet: data() } : { neumann: data() };
}

export function randomProblem(seed: number): { problem: Problem; contrast: number } {
  const random = seededRandom(seed);
  const dimension = pick(random, [1, 2, 2, 3, 3, 3]);
  const cells = Array.from({ length: dimension }, () => integer(random, 1, [900, 56, 17][dimension - 1]));
  const count = cells.reduce((product, n) => product * n);
  const max = cells.map((n) => (n / Math.max(...cells)) * (random() < 0.5 ? 1 : 10 ** uniform(random, -1, 1)));
  const boundary: Problem['boundary'] = {};
  (['x', 'y', 'z'] as const).slice(0, dimension).forEach((axis, index) => {
    if (random() < 0.3) boundary[axis] = 'periodic';
    else for (const end of ['Min', 'Max'] as const) boundary[`${axis}${end}`] = condition(random, count / cells[index]);
  });

  const contrast = pick(random, [1, 1, 10, 1e3, 1e6, 1e9]);
  const ratio = random() < 0.5 ? contrast : 1 / contrast;
  const beta =
    contrast === 1
      ? uniform(random, 0.1, 10)
      : contrast === 10
        ? noise(random, count, 1, 10)
        : Float64Array.from(pattern(random, cells), (mark) => (mark ? ratio : 1));
  const sigma = pick(random, [0, 0, 0, uniform(random, 0.1, 100), Float64Array.from(pattern(random, cells))]);
  const solid = random() < 0.4 ? pattern(random, cells) : 0;
  const solver = {
    tolerance: 1e-9,
    maxIterations: 300,
    krylov: pick(random, ['cg', 'cg', 'cg', 'bicgstab', 'fgmres'] as const),
  };
  return {
    problem: { grid: { cells, max }, beta, sigma, solid, source: noise(random, count, -1, 1), boundary, solver },
    contrast,
  };
}

/**
 * The report must be true, and the answer right unless the report says otherwise. A solve may stop short of the
 * tolerance where rounding the exact solution to 48 bits would miss it too, or at a contrast of 1e9, which is more
 * than a float32 search direction can always resolve.
 */
export async function checkRandomProblem(gpu: Gpu, seed: number): Promise<'converged' | 'at the floor' | 'stopped'> {
  const { problem, contrast } = randomProblem(seed);
  const expected = solveDirect(problem);
  const { report, values, fluxes } = await solveOn(gpu, problem);
  const label = `seed ${seed}: ${report.reason} at ${report.relativeResidual} after ${report.iterations}`;

  const random = seededRandom(seed);
  const floor = trueResidual(
    problem,
    expected.map((value) => value * (1 + 2 ** -47 * uniform(random, -1, 1))),
  );
  const residual = trueResidual(problem, values);
  expect(Math.abs(report.relativeResidual - residual), label).toBeLessThanOrEqual(
    0.01 * residual + floor / 100 + 1e-14,
  );
  if (!report.converged && residual > 10 * floor) {
    expect(contrast, label).toBe(1e9);
    return 'stopped';
  }
  // Where a wall of high β makes up most of ‖f‖, the tolerance says little about the cells of low β.
  const closest =
    relativeDifference(values, expected) < 1e-4 ? values : (await solveOn(gpu, problem, { tolerance: 1e-12 })).values;
  expect(relativeDifference(closest, expected), label).toBeLessThan(1e-4);

  const reference = referenceFluxes(problem, values);
  const scale = Math.max(...reference.faces.map(largest));
  const beta = typeof problem.beta === 'number' ? [problem.beta] : (problem.beta as Float64Array);
  reference.faces.forEach((faces, axis) => {
    const difference = largest(faces.map((flux, face) => flux - fluxes[axis][face]));
    // The flux through a wall is a small difference of values that are held to 48 bits.
    const conductance = (2 * largest(beta) * problem.grid.cells[axis]) / problem.grid.max![axis];
    const rounding = 2 ** -46 * conductance * Math.max(1, largest(values));
    expect(difference, label).toBeLessThanOrEqual((1e-9 + 10 * floor) * scale + rounding);
  });
  return report.converged ? 'converged' : 'at the floor';
}
