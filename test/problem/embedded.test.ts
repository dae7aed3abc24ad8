import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { checkProblem } from '../../src/problem/check.ts';
import { cellLattice } from '../../src/problem/grid.ts';
import { checkSamplesAt, sample, sampleAt } from '../../src/problem/sample.ts';
import type { SurfacePoint } from '../../src/problem/types.ts';
import { errorOf } from './support.ts';

const grid = { cells: [2, 2] };
const time = { end: 1, steps: 4 };
const levelSet = 'x - 0.5';
const body = { levelSet, dirichlet: 1 };
const triangles = new Float32Array(9);
const meshBody = (keys: object): object => ({ body: { levelSet: { triangles, ...keys }, neumann: 0 } });
const checked = (keys: object) => checkProblem({ grid, ...keys });

test('a body has its condition in the form of a wall', () => {
  const expected = { a: { value: 0 }, b: { value: 1 }, value: { name: 'body.neumann', value: 3 } };
  expect(checked({ body: { levelSet, neumann: 3 } }).body).toMatchObject(expected);
});

test('a side takes from the top level what it omits', () => {
  const problem = checked({
    beta: 'y',
    time: { ...time, initial: 5 },
    interface: { levelSet, inside: { beta: 2, exact: 0 } },
  });
  const [inside, outside] = problem.interface!.sides;
  expect(inside).toMatchObject({ beta: { name: 'interface.inside.beta', value: 2 }, initial: { value: 5 } });
  expect(outside.beta).toBe(problem.beta);
  expect(outside.exact).toBeUndefined();
});

test('curvature on a mesh gets a warning', () => {
  const { warnings } = checked({ interface: { levelSet: { triangles }, jump: 'kappa', fluxJump: 'nx' } });
  expect(warnings).toEqual([expect.stringMatching(/^interface.jump: uses kappa/)]);
});

describe('time', () => {
  const field = (x: number, _y: number, _z: number, t: number): number => 1 + x * t;
  const atTwo = (keys: object, key: 'beta' | 'source'): unknown[] => {
    const problem = checked(keys);
    const formula = problem[key];
    return formula.kind === 'formula' ? [formula.dependsOnTime, ...formula.evaluate(cellLattice(problem.grid), 2)] : [];
  };

  test.each(['1 + x*t', field])('reaches a source only in a run in time: %s', (source) => {
    expect(atTwo({ source, time }, 'source')).toEqual([true, 1.5, 2.5, 1.5, 2.5]);
    expect(atTwo({ source }, 'source')).toEqual([false, 1, 1, 1, 1]);
  });

  test('stays at 0 for a coefficient that is a function, and for the initial values', () => {
    expect(atTwo({ beta: field, time }, 'beta')).toEqual([false, 1, 1, 1, 1]);
    const problem = checked({ time: { ...time, initial: 'exp(-t)' } });
    expect(sample(problem.time!.initial, cellLattice(problem.grid), 2)).toBe(1);
  });
});

describe('sampleAt', () => {
  const count = 700;
  const positions = new Float64Array(3 * count).map((_, at) => (at % 3 === 2 ? 0 : at));
  const points = { positions, normals: positions.map((value) => -value / 2), curvatures: positions.slice(0, count) };

  test.each([
    'x + 2*y + t + nx - 3*ny + nz + kappa',
    (x: number, y: number, _z: number, t: number, { nx, ny, kappa }: SurfacePoint) =>
      x + 2 * y + t + nx - 3 * ny + kappa,
  ])('gives %s its normal, curvature and time', (jump) => {
    const problem = checked({ time, interface: { levelSet, jump } });
    const expected = points.curvatures.map((kappa, point) => 1.5 * point + 3.5 * (3 * point + 1) + 7 + kappa);
    expect(sampleAt(problem.interface!.jump, points, problem.grid, 7)).toEqual(expected);
  });

  test('looks up the cell of a point, or the nearest, and a bad value is named with its place', () => {
    const problem = checked({ exact: Int8Array.of(1, 2, -3, 4) });
    const at = { positions: Float64Array.of(0.6, 0.4, 0, -1, 0.5, 0, 1, 1, 0) };
    const values = sampleAt(problem.exact!, at, problem.grid);
    expect(values).toEqual(Float64Array.of(2, -3, 4));
    const { message } = errorOf(() => checkSamplesAt('beta', values, 'positive', at, problem.grid));
    expect(message).toContain('beta: is -3 at x = -1, y = 0.5');
  });
});

test.each<[object, string, string]>([
  [{ body: { levelSet } }, 'body', 'no condition'],
  [{ body: { ...body, neumann: 0 } }, 'body', 'exactly one'],
  [{ body: { dirichlet: 0 } }, 'body.levelSet', 'negative inside'],
  [{ body: { ...body, levelSet: 'x < 0.5' } }, 'body.levelSet', 'Write a - b for a < b'],
  [{ body: { ...body, levelSet: 'nx' } }, 'body.levelSet', 'allowed in interface.jump'],
  [{ body: { ...body, levelSet: NaN } }, 'body.levelSet', 'must be finite'],
  [{ body: { ...body, levelSet: new Float32Array(9) } }, 'body.levelSet', 'needs 4'],
  [{ body: { ...body, levelSet: { file: 'a.stl' } } }, 'body.levelSet', 'parseProblem'],
  [{ body: { levelSet, dirichlet: new Float64Array(4) } }, 'body.dirichlet', 'Give a number, an expression'],
  [meshBody({ triangles: new Float32Array(10) }), 'body.levelSet.triangles', 'readStl'],
  [meshBody({ scale: [1, 0, 1] }), 'body.levelSet.scale', 'factor of 0'],
  [meshBody({ rotate: 30 }), 'body.levelSet.rotate', '3 angles'],
  [meshBody({ translate: [1] }), 'body.levelSet.translate', '2 or 3 distances'],
  [meshBody({ fit: { min: [0, 1], max: [1, 1] } }), 'body.levelSet.fit.max[1]', 'no room along y'],
  [meshBody({ scale: 2, fit: { min: [0, 0], max: [1, 1] } }), 'body.levelSet.scale', 'no effect'],
  [{ interface: { levelSet, inside: { beta: -1 } } }, 'interface.inside.beta', 'positive'],
  [{ interface: { levelSet, inside: { source: 'kappa' } } }, 'interface.inside.source', 'only on an interface'],
  [{ interface: { levelSet, outside: { initial: 1 } } }, 'interface.outside.initial', '"time"'],
  [{ body, solver: { method: 'nnis' } }, 'solver.method', 'there is none'],
  [{ time: { steps: 1 } }, 'time.end', 'above 0'],
  [{ time: { end: 1, steps: 0.5 } }, 'time.steps', 'whole number'],
])('bad case %# names its field and the cure', (keys, field, words) => {
  expect(errorOf(() => checked(keys))).toMatchObject({
    code: 'invalid-input',
    field,
    message: expect.stringContaining(words),
  });
});

test.each<[object, string]>([
  [{ body, interface: { levelSet }, solver: { method: 'iim' } }, 'solver.method'],
  [{ body, solver: { krylov: 'cg' } }, 'solver.krylov'],
  [{ interface: { levelSet }, solver: { cycle: 'full' } }, 'solver.cycle'],
  [{ time, solver: { cycle: 'full' } }, 'solver.cycle'],
  [{ time, beta: '1 + t' }, 'beta'],
  [{ time, solid: 'x < t' }, 'solid'],
  [{ time, boundary: { x: { robin: { a: 't', b: 1 } } } }, 'boundary.x.robin.a'],
  [{ time, body: { levelSet, robin: { a: 1, b: 't' } } }, 'body.robin.b'],
  [{ time, interface: { levelSet: 'x - t' } }, 'interface.levelSet'],
  [{ time, interface: { levelSet, inside: { sigma: 't' } } }, 'interface.inside.sigma'],
])('%j is unsupported', (keys, field) => {
  expect(errorOf(() => checked(keys))).toMatchObject({ code: 'unsupported', field });
});

test('the checker loads no code for shapes', async () => {
  const entry = fileURLToPath(new URL('../../src/problem/check.ts', import.meta.url));
  const { metafile } = await build({ entryPoints: [entry], bundle: true, write: false, metafile: true });
  expect(
    Object.keys(metafile.inputs).filter((path) => /level-set\/|geometry\/|node_modules\/(?!valibot)/.test(path)),
  ).toEqual([]);
});
