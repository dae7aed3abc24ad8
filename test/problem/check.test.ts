import { describe, expect, test } from 'vitest';
import { VcycleError } from '../../src/errors.ts';
import { checkField } from '../../src/problem/check-field.ts';
import { checkKeys } from '../../src/problem/check-values.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { errorOf, seeded } from './support.ts';

const grid = { cells: [4, 3] };
const buffer = { size: 48, usage: 0x80 };

describe('a good problem', () => {
  test('gets its defaults, and three axes', () => {
    const problem = checkProblem({ grid: { cells: [4, 2], min: [-1, 0] }, beta: undefined, body: undefined });
    expect(problem).toMatchObject({
      grid: { dimension: 2, cells: [4, 2, 1], min: [-1, 0, -0.5], spacing: [0.5, 0.5, 1], cellCount: 8 },
      beta: { name: 'beta', kind: 'constant', value: 1 },
      sigma: { value: 0 },
      source: { value: 0 },
      solid: { value: 0 },
      periodic: [false, false, false],
      exact: undefined,
      solver: { tolerance: 1e-8, maxIterations: 100, method: 'auto', krylov: 'auto', cycle: 'auto' },
    });
    const dirichlet = { a: { value: 1 }, b: { value: 0 }, value: { value: 0 } };
    expect(problem.walls).toMatchObject(['xMin', 'xMax', 'yMin', 'yMax'].map((side) => ({ side, ...dirichlet })));
  });

  test('takes a side before its axis, and an axis before the default', () => {
    const boundary = { default: 'periodic', x: { neumann: 2 }, xMax: { robin: { a: 3, b: 4 } } };
    const { walls, periodic } = checkProblem({ grid, boundary });
    expect(periodic).toEqual([false, true, false]);
    expect(walls).toMatchObject([
      { side: 'xMin', axis: 0, end: 0, a: { value: 0 }, b: { value: 1 }, value: { name: 'boundary.x.neumann' } },
      { side: 'xMax', axis: 0, end: 1, a: { value: 3 }, b: { value: 4 }, value: { value: 0 } },
    ]);
  });

  test('may be huge, as nothing is evaluated', () => {
    const source = (): never => expect.unreachable();
    expect(checkProblem({ grid: { cells: [1e6, 1e6, 1e6] }, beta: '1 + x', source }).grid.cellCount).toBe(1e18);
  });

  test('may hold a side array under a key that other sides override', () => {
    const boundary = { default: { dirichlet: new Float32Array(3) }, y: { neumann: new Int8Array(4) } };
    expect(checkProblem({ grid, boundary }).walls.map(({ value }) => value.kind)).toEqual(Array(4).fill('array'));
  });

  test.each([
    [true, { kind: 'constant', value: 1 }],
    ['2*pi + z + t', { kind: 'constant', value: 2 * Math.PI }],
    ['y', { kind: 'formula' }],
    [new Uint8Array(12), { kind: 'array' }],
    [buffer, { kind: 'buffer', buffer }],
  ])('has fields sorted by kind: %o', (input, expected) => {
    expect(checkField('guess', input, checkProblem({ grid }).grid)).toMatchObject({ name: 'guess', ...expected });
  });
});

describe('a bad problem', () => {
  test.each<[object, string, string]>([
    [{ sorce: 1 }, 'sorce', 'Did you mean "source"?'],
    [{ solver: { tol: 1e-3 } }, 'solver.tol', 'Did you mean "tolerance"?'],
    [{ solver: { max_iter: 3 } }, 'solver.max_iter', 'Did you mean "maxIterations"?'],
    [{ boundary: { xmin: 'periodic' } }, 'boundary.xmin', 'Did you mean "xMin"?'],
    [{ boundary: { x: { nuemann: 0 } } }, 'boundary.x.nuemann', 'Did you mean "neumann"?'],
    [{ boundary: { x: { robin: { a: 1, b: 1, g: 0 } } } }, 'boundary.x.robin.g', 'a, b and value'],
    [{ toString: 1 }, 'toString', 'unknown key'],
    [{ version: '1' }, 'version', 'the number 1'],
    [{ equation: 'heat' }, 'equation', 'Leave the key out'],
    [{ grid: undefined }, 'grid', 'missing'],
    [{ grid: { cells: 64 } }, 'grid.cells', 'a list of 1, 2 or 3'],
    [{ grid: { cells: [2, 2, 2, 2] } }, 'grid.cells', 'a list of 4 items'],
    [{ grid: { cells: [4, 2.5] } }, 'grid.cells[1]', 'whole number'],
    [{ grid: { cells: new Array(2) } }, 'grid.cells[0]', 'nothing'],
    [{ grid: { cells: [4], min: [0, 0] } }, 'grid.min', '1 coordinate'],
    [{ grid: { cells: [4], max: [NaN] } }, 'grid.max[0]', 'finite'],
    [{ grid: { cells: [4], min: [1] } }, 'grid.max[0]', 'from 1 to 1'],
    [{ grid: { cells: [4], min: [-1e308], max: [1e308] } }, 'grid', 'Infinity wide'],
    [{ grid: { cells: [4], max: [5e-324] } }, 'grid', '0 wide'],
    [{ beta: 0 }, 'beta', '"solid"'],
    [{ beta: '1 - 2' }, 'beta', 'is -1'],
    [{ sigma: -1 }, 'sigma', 'zero or positive'],
    [{ source: '1/z' }, 'source', 'is Infinity'],
    [{ source: null }, 'source', 'leave the key out'],
    [{ source: ' ' }, 'source', 'empty'],
    [{ source: [1, 2] }, 'source', 'Float64Array.from(values)'],
    [{ source: new BigInt64Array(12) }, 'source', 'Float64Array.from(values, Number)'],
    [{ source: new ArrayBuffer(96) }, 'source', 'typed array'],
    [{ source: { file: 'f.npy' } }, 'source', 'parseProblem'],
    [{ solid: new Uint8Array(11) }, 'solid', 'has 11 values, but needs 12'],
    [{ exact: new Uint8Array(13) }, 'exact', '(4 × 3)'],
    [{ beta: { ...buffer, size: 44 } }, 'beta', 'needs 48'],
    [{ beta: { ...buffer, usage: 0x08 } }, 'beta', 'GPUBufferUsage.STORAGE'],
    [{ beta: { ...buffer, mapState: 'mapped' } }, 'beta', 'unmap()'],
    [{ exact: buffer }, 'exact', 'cannot be a GPUBuffer'],
    [{ boundary: { x: { neumann: buffer } } }, 'boundary.x.neumann', 'cannot be a GPUBuffer'],
    [{ boundary: { default: { dirichlet: new Float64Array(3) } } }, 'boundary.default.dirichlet', 'face of yMin'],
    [{ boundary: { xMax: 'periodic' } }, 'boundary.xMax', 'xMin is not'],
    [{ boundary: { y: 'periodic', yMax: { neumann: 0 } } }, 'boundary.y', 'yMax is not'],
    [{ boundary: { zMin: { neumann: 0 } } }, 'boundary.zMin', 'no z axis'],
    [{ boundary: { x: 'Periodc' } }, 'boundary.x', 'Did you mean "periodic"?'],
    [{ boundary: { x: { periodic: true } } }, 'boundary.x', 'takes no value'],
    [{ boundary: { x: {} } }, 'boundary.x', 'no condition'],
    [{ boundary: { x: { dirichlet: 0, neumann: 0 } } }, 'boundary.x', 'exactly one'],
    [{ boundary: { x: { robin: { a: 1 } } } }, 'boundary.x.robin.b', 'missing'],
    [{ boundary: { x: 'periodic', y: 'periodic', default: 0 } }, 'boundary.default', 'got 0'],
    [{ solver: { tolerance: 1 } }, 'solver.tolerance', 'below 1'],
    [{ solver: { tolerance: NaN } }, 'solver.tolerance', 'above 0'],
    [{ solver: { maxIterations: 0 } }, 'solver.maxIterations', 'at least 1'],
    [{ solver: { krylov: 'gmres' } }, 'solver.krylov', 'Did you mean "fgmres"?'],
    [{ solver: { method: 'iim' } }, 'solver.method', 'there is none'],
    [{ solver: { cycle: 'ful' } }, 'solver.cycle', 'Did you mean "full"?'],
  ])('case %# names its field and the cure', (change, field, words) => {
    const error = errorOf(() => checkProblem({ grid, ...change }));
    expect(error).toMatchObject({ code: 'invalid-input', field });
    expect(error.message).toContain(words);
  });

  test.each<[object, string]>([
    [{ equation: 'stokes', viscosity: 1 }, 'equation'],
    [{ version: 2, mesh: {} }, 'version'],
  ])('%o is unsupported', (change, field) => {
    expect(errorOf(() => checkProblem({ grid, ...change }))).toMatchObject({ code: 'unsupported', field });
  });

  test('that was not awaited says so', () => {
    expect(errorOf(() => checkProblem(Promise.resolve({ grid }))).message).toContain('got a Promise');
  });

  test('gives a typed error whatever stands at any key', () => {
    const random = seeded(3);
    const oddities = [null, NaN, -1, 1n, '', 'x', Symbol('s'), [], [[]], {}, new Map(), Object.create(null), Math.abs];
    const outcomes = new Set<string>();
    for (let trial = 0; trial < 1500; trial++) {
      const robin = { a: 1, b: 1, value: 0 };
      const boundary = { x: { robin }, yMin: { neumann: 0 } };
      const box = { cells: [4, 3], min: [0, 0], max: [1, 1] };
      const solver = { tolerance: 0.1, maxIterations: 1, method: 'auto', cycle: 'V' };
      const problem = { version: 1, equation: undefined, grid: box, beta: 1, exact: 0, boundary, solver };
      const holder = random.pick<object>([problem, box, box.cells, box.max, boundary, boundary.x, robin, solver]);
      Object.assign(holder, { [random.pick(Object.keys(holder))]: random.pick(oddities) });
      try {
        checkProblem(problem);
        outcomes.add('passed');
      } catch (error) {
        outcomes.add(error instanceof VcycleError && error.field ? 'refused' : String(error));
      }
    }
    expect(outcomes).toEqual(new Set(['passed', 'refused']));
  });
});

test('checkKeys serves any object of options', () => {
  expect(checkKeys('options', { guess: 1, other: undefined }, ['guess']).guess).toBe(1);
  expect(errorOf(() => checkKeys('options', { gues: 1 }, ['guess'])).field).toBe('options.gues');
  expect(errorOf(() => checkKeys('options', new Float32Array(2), ['guess'])).message).toContain('a Float32Array');
});
