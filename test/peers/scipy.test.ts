import { expect, it } from 'vitest';
import { seededRandom, uniform } from '../../src/study/random.ts';
import { trueResidual } from '../../bench/reference.ts';
import type { Problem } from '../../src/problem/types.ts';
import { solveDirect } from '../support/direct.ts';
import { findPython, scratchFolder } from '../support/python.ts';

const python = findPython('numpy', 'scipy.sparse.linalg');

/** Walls are written here with ghost cells: u_ghost = gain·u + shift. */
const SOLVE = `
import numpy as np, scipy.sparse, scipy.sparse.linalg
shape = (4, 5, 6)
h = (0.5 / 4, 2 / 5, 1 / 6)
beta, sigma, f, solid, guess = (np.reshape(input[name], shape) for name in ('beta', 'sigma', 'source', 'solid', 'guess'))
number = np.arange(f.size).reshape(shape)
A = scipy.sparse.lil_matrix((f.size, f.size))
def ghost(axis, step, cell):
    if axis == 2 and step < 0: return -1, 2 * (cell[1] + 0.5) * h[1]
    if axis == 2: return (3 / h[2] - 1) / (3 / h[2] + 1), 4 / (3 / h[2] + 1)
    return 1, 0.5 * h[0]
for cell in np.ndindex(shape):
    row = number[cell]
    A[row, row] = 1 if solid[cell] else sigma[cell]
    if solid[cell]:
        f[cell] = guess[cell] = 0
        continue
    for axis in range(3):
        for step in (-1, 1):
            other = list(cell)
            other[axis] += step
            other = (other[0], other[1] % 5, other[2])
            if not 0 <= other[axis] < shape[axis]:
                gain, shift = ghost(axis, step, cell)
                A[row, row] += beta[cell] * (1 - gain) / h[axis]**2
                f[cell] += beta[cell] * shift / h[axis]**2
            elif not solid[other]:
                weight = 2 * beta[cell] * beta[other] / (beta[cell] + beta[other]) / h[axis]**2
                A[row, row] += weight
                A[row, number[other]] -= weight
A, f = A.tocsc(), f.ravel()
residual = np.linalg.norm(f - A @ guess.ravel()) / np.linalg.norm(f)
print(json.dumps({'u': scipy.sparse.linalg.spsolve(A, f).tolist(), 'residual': residual}))`;

it('SciPy finds the same solution and the same residual as the reference', () => {
  const random = seededRandom(6);
  const list = (value: () => number): number[] => Array.from({ length: 120 }, value);
  const input = {
    beta: list(() => 10 ** uniform(random, -1, 1)),
    sigma: list(random),
    source: list(() => uniform(random, -1, 1)),
    solid: list(() => Number(random() < 0.2)),
    guess: list(random),
  };
  const problem: Problem = {
    grid: { cells: [6, 5, 4], max: [1, 2, 0.5] },
    beta: Float64Array.from(input.beta),
    sigma: Float64Array.from(input.sigma),
    source: Float64Array.from(input.source),
    solid: Uint8Array.from(input.solid),
    boundary: {
      xMin: { dirichlet: (_, y) => y },
      xMax: { robin: { a: 2, b: 3, value: 4 } },
      y: 'periodic',
      z: { neumann: 0.5 },
    },
  };
  const { u, residual } = python<{ u: number[]; residual: number }>(SOLVE, scratchFolder(), input);
  const expected = u.map((value, cell) => (input.solid[cell] ? NaN : expect.closeTo(value, 10)));
  expect([...solveDirect(problem)]).toEqual(expected);
  expect(trueResidual(problem, input.guess)).toBeCloseTo(residual, 12);
});
