import { describe, expect, test } from 'vitest';
import { kernels } from '../../src/problem/expression/kernels.ts';
import { functions } from '../../src/problem/expression/names.ts';
import { parseExpression } from '../../src/problem/expression/parse.ts';
import { scatteredEvaluator } from '../../src/problem/expression/scattered.ts';
import { perAxis } from '../../src/problem/grid.ts';
import { boundsOver } from '../../src/problem/level-set/bounds.ts';
import { between, certainShare, errorOf, type Random, seeded, shapeOf } from './support.ts';

const square = (n: number, half = 1) => ({ cells: [n, n], min: [-half, -half], max: [half, half] });

const NUMBERS = [0, 1, 2, 3, -1, -2, -3, 0.5, 1e-200, 1e200, Math.PI / 2, Math.PI];
const OPERATORS = ['+', '-', '*', '/', '^', '<', '<=', '>', '>=', '==', '!=', '&&', '||'];

function randomExpression(random: Random, depth: number): string {
  if (depth === 0 || random.below(8) === 0) return random.pick(['x', 'y', 'z', `(${random.pick(NUMBERS)})`]);
  const part = (): string => randomExpression(random, depth - 1);
  const [name, { arity, variadic }] = random.pick([...functions]);
  const call = (): string => `${name}(${Array.from({ length: arity + (variadic ? random.below(3) : 0) }, part)})`;
  const infix = (): string => `(${part()} ${random.pick(OPERATORS)} ${part()})`;
  const prefix = (): string => `(${random.pick(['-', '!'])}${part()})`;
  return random.pick([call, call, call, infix, infix, infix, prefix, () => `(${part()} ? ${part()} : ${part()})`])();
}

describe('an expression', () => {
  test('stays within its bounds over a box, whatever its operations', () => {
    const random = seeded(8);
    const bounded = new Set<string>();
    for (let trial = 0; trial < 6000; trial++) {
      const text = randomExpression(random, 1 + (trial % 4));
      const program = parseExpression('levelSet', text, ['x', 'y', 'z']);
      const evaluate = scatteredEvaluator(program);
      for (let box = 0; box < 6; box++) {
        const min = perAxis(() =>
          random.pick([random.pick(NUMBERS), -0, between(random, -1, 1), between(random, -9, 9)]),
        );
        const max = perAxis(
          (axis) => min[axis] + random.pick([0, 1e-15, 1, between(random, 0, 0.3), between(random, 0, 7)]),
        );
        const bounds = boundsOver(program, min, max);
        if (!bounds) continue;
        const last = program[program.length - 1];
        if (last.kind === 'operation') bounded.add(last.operation);
        const positions = new Float64Array(90).map((_, at) => {
          const [low, high] = [min[at % 3], max[at % 3]];
          const special = [0, -0, ...NUMBERS].filter((value) => value >= low && value <= high);
          return random.pick([low, high, between(random, low, high), random.pick([low, ...special])]);
        });
        const stray = evaluate({ positions }).find((value) => !(value >= bounds[0] && value <= bounds[1]));
        if (stray !== undefined) expect.fail(`${text} from ${min} to ${max} is ${stray}, outside ${bounds}`);
      }
    }
    expect(bounded).toEqual(new Set(Object.keys(kernels)));
  });

  test.each([
    'hypot(x, y) - (1 + 0.5*cos(2*atan2(y, x)))/20',
    'sqrt(x^2 + y^2) - (1 + 0.5*(x^2 - y^2)/(x^2 + y^2))/20',
    'sqrt(x*x + y*y) - (1 + 0.5*(x*x - y*y)/(x*x + y*y))/20',
  ])('%s is uncertain in few more cells than it cuts', (text) => {
    const n = 256;
    const { shape, at } = shapeOf(text, square(n, 0.1));
    const node = (index: number): number => 0.2 * (index / n - 0.5);
    let [cut, uncertain] = [0, 0];
    for (let cell = 0; cell < n * n; cell++) {
      const [i, j] = [cell % n, Math.floor(cell / n)];
      if (shape.signOver!([node(i), node(j), 0], [node(i + 1), node(j + 1), 0]) !== 0) continue;
      uncertain++;
      cut += new Set([0, 1, 2, 3].map((corner) => at(node(i + (corner % 2)), node(j + (corner >> 1))) < 0)).size - 1;
    }
    expect(cut).toBeGreaterThan(500);
    expect(uncertain).toBeLessThan(2.5 * cut);
  });

  test('is bounded on each side of the branch cut of atan2', () => {
    const { shape } = shapeOf('cos(2*atan2(y, x))', square(4));
    expect(shape.signOver!([-1, -0.1, 0], [-0.9, 0.1, 0])).toBe(1);
  });
});

test.each([
  'x^2/(x^2 + y^2) + sqrt(1 - x) - 3',
  (x: number, y: number) => x ** 2 / (x ** 2 + y ** 2) + Math.sqrt(1 - x) - 3,
])('a formula may lack a value at a point, or beyond a wall: %s', (formula) => {
  const { at } = shapeOf(formula, square(4));
  expect([at(0, 0), at(1.1, 0)].map(Math.sign)).toEqual([-1, -1]);
});

test('a formula that lacks values over a region is refused, with the place', () => {
  const { message } = errorOf(() => shapeOf('sqrt(x) - 0.5', square(4)).at(-0.5, 0.25));
  expect(message).toContain('levelSet: is NaN at x = -0.5, y = 0.25');
});

test('a function that says whether a point is inside is refused', () => {
  expect(errorOf(() => shapeOf((x: number) => x < 0, square(4)).at(0)).message).toContain('Write a - b for a < b');
});

describe('an array', () => {
  type Field = (x: number, y: number, z: number) => number;
  function sampled(field: Field, cells: number[], periodic = false) {
    const [nx, ny = 1, nz = 1] = cells;
    const centre = (index: number, count: number): number => (2 * (Math.floor(index) % count) + 1) / count - 1;
    const data = new Float64Array(nx * ny * nz).map((_, n) =>
      field(centre(n, nx), centre(n / nx, ny), centre(n / nx / ny, nz)),
    );
    return shapeOf(data, { cells, min: cells.map(() => -1), max: cells.map(() => 1) }, periodic);
  }

  test.each<[number[], Field]>([
    [[9], (x) => x ** 3 - 0.2],
    [[5, 4, 7], (x, y, z) => x ** 3 * y - y ** 3 * z ** 2 + z ** 3 + 0.1],
    [[3, 2, 1], (x, y) => x * x * y - 0.1],
  ])('on %j cells gives back a polynomial, up to the walls and past them', (cells, field) => {
    const { at } = sampled(field, cells);
    const random = seeded(1);
    for (let trial = 0; trial < 200; trial++) {
      const [x, y, z] = perAxis(() => between(random, -1.2, 1.2));
      expect(at(x, y, z)).toBeCloseTo(field(x, y, z), 11);
    }
  });

  test('gives curvature to second order', () => {
    const [coarse, fine] = [32, 64].map((n) => {
      const { at } = sampled((x, y) => Math.hypot(x, y) - 0.5, [n, n]);
      const errors = Array.from({ length: 200 }, (_, step) => {
        const [x, y, d] = [0.5 * Math.cos(step), 0.5 * Math.sin(step), 1e-4];
        return Math.abs((at(x + d, y) + at(x - d, y) + at(x, y + d) + at(x, y - d) - 4 * at(x, y)) / d ** 2 - 2);
      });
      return Math.max(...errors);
    });
    expect(fine).toBeLessThan(Math.min(coarse / 3.5, 0.004));
  });

  test('wraps on periodic axes', () => {
    const field: Field = (x, y) => Math.sin(Math.PI * x + 1) + Math.cos(Math.PI * y) / 2;
    const { at, shape } = sampled(field, [32, 21], true);
    expect(at(1, 0.3)).toBeCloseTo(at(-1, 0.3), 14);
    expect(at(5.7, -3.2)).toBeCloseTo(field(5.7, -3.2, 0), 4);
    expect(certainShare(shape, 2, 1.3, 0.1)).toBeGreaterThan(0.4);
  });

  test('is certain of its sign away from the surface', () => {
    const { shape } = sampled((x, y, z) => Math.hypot(x, y, z) - 0.6, [40, 33, 47]);
    expect(certainShare(shape, 3, 1.2, 0.2)).toBeGreaterThan(0.85);
    expect(certainShare(shape, 3, 1.2, 1.5)).toBeGreaterThan(0.1);
  });

  test('that is a mask of 0 and 1 has no inside, and says so', () => {
    const { warnings, at } = sampled((x) => Number(x > 0), [8]);
    expect([at(-0.25), warnings]).toEqual([1, [expect.stringContaining('0.5 - mask')]]);
  });

  test('must be finite', () => {
    expect(errorOf(() => sampled((x) => Math.log(x), [4])).message).toContain('levelSet: is NaN at index 0');
  });
});
