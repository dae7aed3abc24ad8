import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { parseProblem, writeNpy, writePng, writeVthb } from '../../src/io/index.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { Mesh } from '../../src/schemes/refinement/mesh.ts';
import { refineSurface } from '../../src/schemes/refinement/surface-cells.ts';
import { errorOf } from '../problem/support.ts';

const grid = { cells: [8, 8] };
const box = (low: number, high: number, ratio?: unknown) => ({ min: [low, low], max: [high, high], ratio });
const body = { levelSet: 'hypot(x - 0.5, y - 0.5) - 0.2', dirichlet: 1 };
const drop = { interface: { levelSet: body.levelSet } };
const around = { interface: true };

describe('boxes', () => {
  test('fall into levels by where they lie, and may span two parents', () => {
    const left = { min: [0, 0], max: [0.5, 1], ratio: 3 };
    const right = { min: [0.5, 0], max: [0.75, 1], ratio: 3 };
    const { refine, warnings } = checkProblem({ grid, refine: [left, right, box(0.25, 0.625)] });
    expect(refine?.levels.map(({ ratio, boxes }) => [ratio, boxes.length])).toEqual([
      [3, 2],
      [2, 1],
    ]);
    expect(refine?.levels[1].boxes[0]).toEqual({ low: [6, 6, 0], high: [15, 15, 1] });
    expect(warnings).toEqual([]);
  });

  test('off the grid lines are grown to them, with a warning', () => {
    const { refine, warnings } = checkProblem({ grid, refine: [box(0.3, 0.55)] });
    expect(refine?.levels[0].boxes).toEqual([{ low: [2, 2, 0], high: [5, 5, 1] }]);
    expect(warnings).toEqual([expect.stringMatching(/^refine\[0\]: .*grown to \[0.25, 0.25\] – \[0.625, 0.625\]/)]);
  });

  test('that make too many cells are refused before anything is allocated', () => {
    const { grid: checked, refine } = checkProblem({ grid, refine: Array(5).fill(box(0, 1, 8)) });
    expect(errorOf(() => new Mesh(checked, refine?.levels))).toMatchObject({ code: 'too-large', field: 'refine' });
  });
});

test('more levels round a surface than the host can cut are refused', () => {
  const problem = checkProblem({ grid, body, refine: [{ interface: true, levels: 14 }] });
  expect(errorOf(() => refineSurface(problem))).toMatchObject({
    code: 'too-large',
    field: 'refine',
  });
});

test.each<[object, string, string]>([
  [{ refine: {} }, 'refine', 'expected a list'],
  [{ refine: [3] }, 'refine[0]', 'expected an object'],
  [{ refine: [box(0.5, 1.25)] }, 'refine[0].max', 'x = 1.25 is outside the grid'],
  [{ refine: [box(0.5, 0.5)] }, 'refine[0].max', 'must be above min'],
  [{ refine: [{ min: [0], max: [1, 1] }] }, 'refine[0].min', 'a list of 2'],
  [{ refine: [box(0, 1, 1.5)] }, 'refine[0].ratio', 'expected 2, 3'],
  [{ refine: [{ ...box(0, 1), ration: 2 }] }, 'refine[0].ration', 'Did you mean "ratio"?'],
  [{ refine: [box(0, 0.5), box(0.25, 0.75)] }, 'refine[1]', 'not nested in it'],
  [{ refine: [around] }, 'refine[0].interface', 'no interface and no body'],
  [{ body, refine: [{ interface: true, levels: 0 }] }, 'refine[0].levels', 'at least 1'],
  [{ body, refine: [{ interface: true, levels: 1e9 }] }, 'refine', 'fewer levels'],
  [{ body, refine: [around, around] }, 'refine[1]', 'Keep one'],
  [{ velocity: 1 }, 'velocity', 'one field for each axis'],
  [{ velocity: [1, 0, 0] }, 'velocity', 'one field for each axis'],
  [{ velocity: [1, 'q'] }, 'velocity[1]', 'q'],
  [{ velocity: [new Float32Array(5), 0] }, 'velocity[0]', '64, one for each cell, or 72'],
  [{ solver: { method: 'beps' } }, 'solver.method', 'refined boxes'],
  [{ solver: { coarseMatrix: 'diffusion' } }, 'solver.coarseMatrix', '"beps"'],
])('bad input %# names its field and the cure', (change, field, words) => {
  const error = errorOf(() => checkProblem({ grid, ...change }));
  expect(error).toMatchObject({ code: 'invalid-input', field });
  expect(error.message).toContain(words);
});

test.each<[object, string]>([
  [{ refine: [box(0, 0.5, 2), box(0.5, 1, 3)] }, 'refine[1].ratio'],
  [{ body, velocity: [1, 0], solver: { method: 'iim' } }, 'solver.method'],
  [{ interface: { levelSet: 'x - 0.4' }, velocity: [1, 0], solver: { method: 'nnis' } }, 'solver.method'],
  [{ interface: { levelSet: 'x - 0.4' }, velocity: [1, 0], solver: { method: 'ccg' } }, 'solver.method'],
  [{ ...drop, refine: [around], solver: { method: 'iim' } }, 'solver.method'],
  [{ velocity: [1, 0], solver: { krylov: 'cg' } }, 'solver.krylov'],
  [{ refine: [box(0, 1)], solver: { cycle: 'full' } }, 'solver.cycle'],
  [{ refine: [box(0, 1)], solver: { method: 'beps', krylov: 'fgmres' } }, 'solver.krylov'],
])('combination %# is refused by name', (change, field) => {
  expect(errorOf(() => checkProblem({ grid, ...change }))).toMatchObject({ code: 'unsupported', field });
});

test('a problem file gives a velocity at cells or faces, and numbers in quotes', async () => {
  const shapes: Record<string, number[]> = { 'cells.npy': [2, 3], 'faces.npy': [3, 3] };
  const readFile = async (path: string) =>
    Buffer.concat(writeNpy(new Float64Array(shapes[path][0] * shapes[path][1]), shapes[path]));
  const parse = (...files: string[]) => {
    const refine = [{ min: ['0', 0], max: [1, '1'], ratio: '3' }];
    const velocity = files.map((file) => ({ file }));
    return parseProblem(JSON.stringify({ grid: { cells: [3, 2] }, velocity, refine }), { readFile });
  };
  expect(await parse('cells.npy', 'faces.npy')).toMatchObject({
    velocity: [new Float64Array(6), new Float64Array(9)],
    refine: [{ min: [0, 0], max: [1, 1], ratio: 3 }],
  });
  await expect(parse('faces.npy', 'cells.npy')).rejects.toMatchObject({ field: 'velocity[0]' });
});

describe('the writers', () => {
  const base = { level: 0, grid: { cells: [2, 2] }, values: Float64Array.of(0, 0, 0, 1) };
  const patch = {
    level: 1,
    grid: { cells: [2, 2], min: [0, 0], max: [0.5, 0.5] },
    values: Float64Array.of(0, 1, 1, 0),
  };

  test('draw a patch in its own cells, with an outline', () => {
    const pixelsOf = (patches: (typeof base)[]) => decode(writePng(base.grid, base.values, 'u', { patches })[0]).data;
    const [plain, flat, refined] = [[base], [base, { ...patch, values: new Float64Array(4) }], [base, patch]].map(
      pixelsOf,
    );
    const changed = (one: typeof plain, other: typeof plain): number => {
      let count = 0;
      for (let green = 1; green < one.length; green += 3) count += Number(one[green] !== other[green]);
      return count;
    };
    // The plot is 768 pixels a side, and the patch half of that.
    expect(changed(plain, flat)).toBeGreaterThan(2 * 380);
    expect(changed(plain, flat)).toBeLessThan(4 * 390);
    expect(changed(flat, refined) / (2 * 192 ** 2)).toBeCloseTo(1, 1);
  });

  test('refuse what is not a list of patches, and a name with a folder', () => {
    expect(errorOf(() => writeVthb([], 'u')).field).toBe('patches');
    expect(errorOf(() => writeVthb([patch, base], 'u')).field).toBe('patches[0].level');
    expect(errorOf(() => writeVthb([base, patch], '../u')).field).toBe('name');
    expect(errorOf(() => writeVthb([{ ...base, grid: { cells: [4] } }], 'u')).code).toBe('unsupported');
  });
});
