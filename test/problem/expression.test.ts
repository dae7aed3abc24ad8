import { describe, expect, test } from 'vitest';
import { VcycleError } from '../../src/errors.ts';
import type { Lattice } from '../../src/problem/checked.ts';
import { evaluateOnLattice } from '../../src/problem/expression/evaluate.ts';
import { MAX_EXPRESSION_LENGTH, MAX_EXPRESSION_NESTING, parseExpression } from '../../src/problem/expression/parse.ts';
import { bind, constantValue, type Program } from '../../src/problem/expression/program.ts';
import { indicesOf, pointCount } from '../../src/problem/grid.ts';
import { errorOf, seeded, type Random } from './support.ts';

const parse = (text: string): Program => parseExpression('source', text, ['x', 'y', 'z']);
const valueOf = (text: string): number | undefined => constantValue(bind(parse(text), new Map([['x', 3]])));

describe('values, with x = 3', () => {
  test.each([
    ['1 + 2*x - 4/8', 6.5],
    ['8 - 4 - 2', 2],
    ['8/4/2', 1],
    ['-x^2', -9],
    ['-x**2', -9],
    ['(-x)^2', 9],
    ['2^-x', 0.125],
    ['2^3^2', 512],
    ['2**3^2', 512],
    ['2^-1*4', 2],
    ['2*-x', -6],
    ['+x - -x', 6],
    ['.5 + 5. + 1E+1 + 25e-2', 15.75],
    ['1 + 1 < x == 1', 1],
    ['(x <= 3) + (x >= 3) + (x > 3) + (x != 3)', 2],
    ['1 || 0 && 0', 1],
    ['2 && x', 1],
    ['!x + !0', 1],
    ['x < 1 ? 10 : x < 2 ? 20 : 30', 30],
    ['x ? 0 ? 1 : 2 : 3', 2],
    ['x > 0 ? 1 : sqrt(-1)', 1],
    ['min(5, x, 4) + max(1, 2, 7)', 10],
    ['hypot(1, 2, 2) + hypot(-x)', 6],
    ['hypot(3*2^600, 4*2^600)/2^600', 5],
    ['hypot(3*2^-600, 4*2^-600)*2^600', 5],
    ['atan2(1, 0)', Math.PI / 2],
    ['pow(2, x)', 8],
    ['\tpi\n', Math.PI],
  ])('%s is %d', (text, expected) => {
    expect(valueOf(text)).toBe(expected);
  });

  const unary = 'sin cos tan asin acos atan sinh cosh tanh exp log sqrt abs sign floor'.split(' ') as 'sin'[];
  test.each(unary)('%s is that of Math', (name) => {
    expect([valueOf(`${name}(0.3)`), valueOf(`${name}(-0.3)`)]).toEqual([Math[name](0.3), Math[name](-0.3)]);
  });

  test('the caller chooses the variables', () => {
    const program = parseExpression('jump', '-2*kappa', ['kappa']);
    expect(constantValue(program)).toBeUndefined();
    expect(constantValue(bind(program, new Map([['kappa', 4]])))).toBe(-8);
  });
});

describe('mistakes', () => {
  test.each([
    ['1 + sinn(x)', 4, 'Did you mean "sin"?'],
    ['2*PI', 2, 'Did you mean "pi"?'],
    ['radius', 0, 'The names are x, y, z and pi'],
    ['ln(x)', 0, 'log(a)'],
    ['constructor(1)', 0, 'unknown function'],
    ['__proto__', 0, 'unknown name'],
    ['negate(1)', 0, 'unknown function'],
    ['1 + atan2(x)', 4, 'atan2 takes 2 arguments, but has 1'],
    ['sin()', 0, 'sin takes 1 argument, but has 0'],
    ['max(x)', 0, 'at least 2 arguments'],
    ['sin x', 0, 'brackets'],
    ['2x', 1, 'product with *'],
    ['x(1 - x)', 1, 'product with *'],
    ['x and y', 2, '&&'],
    ['1,5', 1, 'decimals with a point'],
    ['1 + ', 3, 'the expression ends'],
    ['1 + * 2', 4, 'got "*"'],
    ['2*(1 + x', 2, 'never closed'],
    ['x)', 1, 'closes nothing'],
    ['x ? 1', 5, '":"'],
    ['0 < x < 1', 6, 'do not chain'],
    ['x = 1', 2, '=='],
    ['1 − x', 2, 'hyphen'],
    ['np.sin(x)', 2, 'no prefix'],
    ['beta.npy', 4, '{ "file": "beta.npy" }'],
    ['1e999', 0, 'too large'],
  ])('%s is refused at %d', (text, position, words) => {
    const error = errorOf(() => parse(text));
    const [message, ...excerpt] = error.message.split('\n');
    expect(error).toMatchObject({ code: 'invalid-input', field: 'source' });
    expect(message).toContain(words);
    expect(excerpt).toEqual([`  ${text}`, `  ${' '.repeat(position)}^`]);
  });

  test('a long expression is shown around the place', () => {
    const [, line, caret] = errorOf(() => parse(`${'x+'.repeat(500)}@${'+x'.repeat(500)}`)).message.split('\n');
    expect(line.length).toBeLessThan(100);
    expect(line[caret.length - 1]).toBe('@');
  });

  test('any jumble of tokens parses or gives a typed error', () => {
    const random = seeded(1);
    const pieces = 'x 1 2.5 ( ) ( ) - + * ^ ** ! ? : , < == && sin min pi e . "'.split(' ');
    const outcomes = new Set<string>();
    for (let trial = 0; trial < 3000; trial++) {
      const text = Array.from({ length: random.below(7) }, () => random.pick(pieces)).join('');
      try {
        valueOf(text);
        outcomes.add('parsed');
      } catch (error) {
        outcomes.add(error instanceof VcycleError ? 'refused' : `crashed on ${text}`);
      }
    }
    expect(outcomes).toEqual(new Set(['parsed', 'refused']));
  });
});

describe('limits', () => {
  test.each([
    ['(', ')'],
    ['abs(', ')'],
    ['-', ''],
    ['1^', ''],
    ['0?0:', ''],
  ])('nesting by %s is bounded', (before, after) => {
    const nested = (depth: number): string => `${before.repeat(depth)}1${after.repeat(depth)}`;
    expect(valueOf(nested(MAX_EXPRESSION_NESTING))).toBe(1);
    expect(errorOf(() => parse(nested(MAX_EXPRESSION_NESTING + 1))).message).toContain('more than 100 deep');
  });

  test('a sum may fill the length limit', () => {
    const sum = '+x'.repeat(MAX_EXPRESSION_LENGTH / 2);
    expect(valueOf(sum)).toBe(15_000);
    expect(errorOf(() => parse(`1${sum}`)).message).toContain('the limit is 10000');
  });
});

describe('on a lattice', () => {
  type Formula = readonly [text: string, at: (point: number[]) => number];

  function randomFormula(random: Random, depth: number): Formula {
    if (depth === 0 || random.below(5) === 0) {
      const leaf = random.below(5);
      return leaf < 3 ? ['xyz'[leaf], (point) => point[leaf]] : [`${leaf}`, () => leaf];
    }
    const [[a, f], [b, g], [c, h]] = [0, 1, 2].map(() => randomFormula(random, depth - 1));
    return random.pick<Formula>([
      [`(${a} + ${b})`, (p) => f(p) + g(p)],
      [`(${a} - ${b}*${c})`, (p) => f(p) - g(p) * h(p)],
      [`(${a}/${b})`, (p) => f(p) / g(p)],
      [`(-${a}^2)`, (p) => -(f(p) * f(p))],
      [`sin(${a})`, (p) => Math.sin(f(p))],
      [`min(${a}, ${b}, ${c})`, (p) => Math.min(f(p), g(p), h(p))],
      [`(${a} < ${b} ? ${c} : ${a})`, (p) => (f(p) < g(p) ? h(p) : f(p))],
    ]);
  }

  test('random formulas equal their values point by point, to the bit', () => {
    const random = seeded(2);
    for (let trial = 0; trial < 300; trial++) {
      const [text, at] = randomFormula(random, 4);
      const counts = [trial % 20 === 0 ? 515 : 1 + random.below(5), 1 + random.below(3), 1 + random.below(3)] as const;
      const points: Lattice = { dimension: 3, counts, first: [-1, 0.3, 2], spacing: [0.25, 0.7, -1.1] };
      const expected = Float64Array.from({ length: pointCount(points) }, (_, index) =>
        at(indicesOf(points.counts, index).map((step, axis) => points.first[axis] + step * points.spacing[axis])),
      );
      const actual = evaluateOnLattice(bind(parse(text), new Map()), points, new Float64Array(expected.length));
      expect([...actual], text).toEqual([...expected]);
    }
  });
});
