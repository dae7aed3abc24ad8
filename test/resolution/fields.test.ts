/** Features narrower than a cell or a step draw a warning with their place, and resolved fields draw none. */
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseProblem } from '../../src/io/problem-file.ts';
import { checkSolveOptions, checkUpdate } from '../../src/problem/check-calls.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { resolutionWarnings } from '../../src/resolution/on-demand.ts';
import { between, seeded, type Random } from '../problem/support.ts';
import { asFunction, placeIn, warningsOf } from './support.ts';

const TRIALS = 24;
const AXES = ['x', 'y', 'z'];

/** A grid of any dimension on the unit box, and a point well within it. */
function setting(random: Random, least = 1) {
  const dimension = least + random.below(4 - least);
  const n = random.pick([16, 25, 32, 64]);
  const centre = AXES.slice(0, dimension).map(() => between(random, 0.3, 0.7));
  const offsets = centre.map((part, axis) => `(${AXES[axis]} - ${part})`);
  const normal = centre.map((_, axis) => (axis === 0 ? 1 : random.pick([0, between(random, -0.9, 0.9)])));
  const plane = `(${offsets.map((offset, axis) => `${normal[axis]}*${offset}`).join(' + ')})`;
  return { grid: { cells: centre.map(() => n) }, h: 1 / n, centre, offsets, plane, r: `hypot(${offsets.join(', ')})` };
}

async function forSeeds(check: (random: Random) => Promise<void>): Promise<void> {
  const random = seeded(2024);
  for (let trial = 0; trial < TRIALS; trial++) await check(random);
}

const naming = (name: string) => [expect.stringMatching(new RegExp(`^${name.replace(/[.[\]]/g, '\\$&')} has a`))];
const expectOne = async (problem: object, name: string): Promise<string> => {
  const warnings = await warningsOf(problem);
  expect.soft(warnings, JSON.stringify(problem)).toEqual(naming(name));
  return warnings[0];
};
const expectNone = async (problem: object): Promise<void> =>
  expect.soft(await warningsOf(problem), JSON.stringify(problem)).toEqual([]);

describe('a formula', () => {
  test('with a narrow source of any width is found, on any background', () =>
    forSeeds(async (random) => {
      const { grid, h, centre, r } = setting(random);
      const width = h * 10 ** between(random, -4, -0.5);
      const background = random.pick(['0', 'sin(5*x)*cos(3*y)', '(x < 0.2 ? 3 : 0)', '1 + x*(1 - x)']);
      const source = `${background} + ${random.pick([1, -1])}*exp(-(${r}/${width})^2)/${width ** centre.length}`;
      const warning = await expectOne({ grid, source }, 'source');
      centre.forEach((part, axis) => expect(Math.abs(placeIn(warning, AXES[axis]) - part)).toBeLessThan(h / 2));
    }));

  test('with a thin layer, flat or curved, is found, also beside a wide shape of the same value', () =>
    forSeeds(async (random) => {
      const { grid, h, plane, r } = setting(random);
      const width = h * 10 ** between(random, -3, -0.3);
      const layer = `abs(${random.pick([plane, `${r} - 0.27`])}) < ${width / 2}${random.pick(['', ' || x < 0.15'])}`;
      await expectOne({ grid, beta: `${layer} ? ${random.pick([width, 1 / width])} : 1 + y` }, 'beta');
      await expectOne({ grid, solid: layer }, 'solid');
      // In 3D the surface of the ball can use up the search before the crack is met, as docs/warnings.md says.
      if (grid.cells.length < 3)
        await expectOne({ grid, solid: `${r} < 0.29 && abs(${plane}) > ${width / 2}` }, 'solid');
    }));

  test('with a short pulse is found, and the steps that the warning asks for resolve it', () =>
    forSeeds(async (random) => {
      const { grid, r } = setting(random);
      const [steps, when] = [4 + random.below(100), between(random, 0.3, 2.7)];
      const length = (3 / steps) * 10 ** between(random, -3, -0.2);
      const pulse = random.pick([`(t > ${when} && t < ${when + length})`, `exp(-(2*(t - ${when})/${length})^2)`]);
      const problem = { grid, source: `${pulse}*${random.pick(['1', 'sin(pi*x)', `(${r} < 0.25)`])}` };
      const warning = await expectOne({ ...problem, time: { end: 3, steps } }, 'source');
      expect(Math.abs(placeIn(warning, 't') - when)).toBeLessThan(3 / steps);
      await expectNone({ ...problem, time: { end: 3, steps: Number(/time.steps to (\d+)/.exec(warning)![1]) } });
    }));
});

test('a function is found to have a narrow source, a thin layer or a short pulse', () =>
  forSeeds(async (random) => {
    const { grid, h, plane, r } = setting(random);
    const width = h * between(random, 0.2, 0.45);
    await expectOne({ grid, source: asFunction(`exp(-(${r}/${width})^2)`) }, 'source');
    await expectOne({ grid, beta: asFunction(`abs(${plane}) < ${width} ? 1e-4 : 1`) }, 'beta');
    const pulse = asFunction(`abs(t - ${between(random, 0.1, 0.9)}) < 0.004`);
    await expectOne(
      { grid, boundary: { xMin: { neumann: pulse } }, time: { end: 1, steps: 20 } },
      'boundary.xMin.neumann',
    );
  }));

describe('there is no warning', () => {
  test('for a jump across a resolved shape, with its corners, cusps and slivers', () =>
    forSeeds(async (random) => {
      const { grid, h, offsets, plane, r } = setting(random, 2);
      const [dx, dy] = offsets;
      const angle = between(random, 0, Math.PI);
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const [along, across] = [`(${cos}*${dx} + ${sin}*${dy})`, `(${cos}*${dy} - ${sin}*${dx})`];
      const shapes = [
        `${r} < ${between(random, 2 * h, 0.28)}`,
        `${plane} < 0`,
        `max(abs(${along}), abs(${across})) < ${between(random, 1.5 * h, 0.2)}`,
        `abs(${across}) < 0.4*(${along} + 0.2) && ${along} < 0.2`,
        `hypot(abs(${along}) - 0.2, ${across}) < 0.2`,
        'hypot(x - 0.5, y - 0.5) > 0.5',
        `hypot(${offsets.with(1, 'y + 0.2').join()}) < ${0.2 + between(random, 0, 0.4) * h} || ${r} < 0.28`,
      ];
      for (const shape of shapes) {
        const form = random.below(4) === 0 ? asFunction : String;
        const beta = form(`${shape} ? ${random.pick([1e-6, 1e6, 3])} : 1`);
        await expectNone({ grid, beta, source: form(`${shape} ? 100 : 0`), solid: 0 });
        await expectNone({ grid, solid: form(shape) });
      }
    }));

  test('for smooth fields, on any grid and with any number of steps', () =>
    forSeeds(async (random) => {
      const { grid, h, plane, r } = setting(random);
      const waves = `sin(${between(random, 1, 1 / h)}*${plane} + t)`;
      for (const field of [
        waves,
        `exp(-(${r}/${h})^2)`,
        `abs(${plane})`,
        `exp(10*x - t)`,
        `tanh(${plane}/${h / 50})`,
      ]) {
        const given = random.pick([String, asFunction])(field);
        const time = { end: 1, steps: 1 + random.below(12), initial: given };
        await expectNone({ grid, source: given, boundary: { x: { dirichlet: given } }, time });
      }
      const few = { cells: grid.cells.map(() => 1 + random.below(6)) };
      await expectNone({ grid: few, beta: `exp(3*${plane})`, sigma: 'x^2', source: `sin(pi*x) + ${plane}` });
    }));

  const grid = { cells: [32, 32] };
  const time = { end: 1, steps: 10 };
  test.for<[string, object]>([
    ['a baffle of one whole cell', { beta: 'x > 0.5 && x < 0.53125 ? 1e-6 : 1', solid: 'floor(32*y) == 5' }],
    ['a source in one whole cell', { source: 'floor(32*x) == 7 && floor(32*y) == 9 ? 1024 : 0' }],
    ['a feature too weak to matter', { source: '1 + (abs(x - 0.4) < 1e-4)', beta: '1 + (abs(y - 0.4) < 1e-4)' }],
    ['β that vanishes on an axis', { beta: 'x', sigma: '1/x', source: 'log(hypot(x - 0.5, y - 0.5))' }],
    ['β that vanishes faster', { beta: 'x^2*y' }],
    ['a wall picked out by its coordinate', { boundary: { default: { dirichlet: 'y > 0.999' } } }],
    ['a quick start', { boundary: { x: { dirichlet: '300 + min(1, 1000*t)' }, y: { neumann: 't > 0' } }, time }],
    ['a source that is switched off', { source: 't < 0.43 ? x : 0', time }],
    ['a spot that moves slowly', { source: 'hypot(x - 0.2 - 0.5*t, y - 0.5) < 0.1', time }],
    ['a narrow source in a solid', { source: 'exp(-1e6*hypot(x - 0.3, y - 0.3)^2)', solid: 'x < 0.4' }],
    ['a formula with no value in a solid', { source: 'sqrt(x - 0.4)', solid: 'x < 0.4' }],
    ['a function with values only at the centres', { source: (x: number) => [1, 2n][(32 * x - 0.5) % 1].valueOf() }],
    [
      'a pole in a body',
      {
        source: 'hypot(x - 0.5, y - 0.5)^-4',
        body: { levelSet: 'hypot(x - 0.5, y - 0.5) - 0.2', dirichlet: 'hypot(x - 0.5, y - 0.5)^-4' },
      },
    ],
  ])('for %s', ([, fields]) => expectNone({ grid, ...fields }));

  test.for(readdirSync('examples').filter((name) => name.endsWith('.json') && name !== 'tsconfig.json'))(
    'for the fields of %s',
    async (name) => expectNone(await parseProblem(readFileSync(`examples/${name}`))),
  );
});

describe('every field is examined', () => {
  const grid = { cells: [32, 32] };
  const time = { end: 1, steps: 10 };
  const SPOT = 'exp(-(hypot(x - 0.31, y - 0.47)/0.002)^2)';
  const STRIPE = '(abs(y - 0.47) < 0.001)';
  const LAYER = `${STRIPE} ? 1e-4 : 1`;
  const PULSE = '(abs(t - 0.47) < 0.005)';
  const levelSet = 'hypot(x - 0.3, y - 0.5) - 0.2';
  const [flow, soil] = [{ equation: 'stokes' }, { equation: 'poroelasticity', time }];

  test.for<[string, object]>([
    ['sigma', { sigma: SPOT }],
    ['time.initial', { time: { ...time, initial: `300 + ${SPOT}` } }],
    ['beta', { beta: 'x < 0.001 ? 1e-4 : 1' }],
    ['beta', { beta: '1 - 0.9999*exp(-((x - 0.3)/0.004)^2)' }],
    ['beta', { beta: 'abs(x - 16.5/32) < 1e-4 ? 0.01 : 1' }],
    ['beta', { beta: 'sin(128*pi*x) > 0 ? 3 : 1' }],
    ['beta', { grid: { cells: [16, 16, 16] }, beta: `1 + 1e6*${SPOT}` }],
    ['solid', { solid: `abs(x - 0.5) < 0.2 && !${STRIPE}` }],
    ['source', { source: 'exp(-t/0.001)', time }],
    ['source', { source: 'sin(200*pi*t) > 0.9', time }],
    ['source', { source: 'hypot(x - 40*(t - 0.45), y - 0.5) < 0.1', time }],
    ['source', { source: SPOT, body: { levelSet: 'x - 0.1', neumann: 0 } }],
    ['source', { source: SPOT, velocity: [1, 0] }],
    ['velocity[0]', { velocity: [STRIPE, 0] }],
    ['boundary.xMax.neumann', { boundary: { xMax: { neumann: STRIPE } } }],
    ['boundary.x.dirichlet', { boundary: { x: { dirichlet: `300 + ${PULSE}` } }, time }],
    ['boundary.x.robin.a', { boundary: { x: { robin: { a: `1 + 1e4*${STRIPE}`, b: 1 } } } }],
    ['body.dirichlet', { body: { levelSet, dirichlet: PULSE }, time }],
    ['body.neumann', { body: { levelSet, neumann: `nx*${STRIPE}` } }],
    ['interface.jump', { interface: { levelSet, jump: asFunction(PULSE) }, time }],
    ['interface.fluxJump', { interface: { levelSet, fluxJump: `kappa*${PULSE}` }, time }],
    ['interface.inside.source', { interface: { levelSet, inside: { source: SPOT }, outside: { source: SPOT } } }],
    ['interface.outside.beta', { interface: { levelSet, outside: { beta: LAYER } }, solver: { method: 'iim' } }],
    ['force[1]', { ...flow, force: [0, SPOT] }],
    ['solid', { ...flow, solid: STRIPE }],
    ['solid', { ...flow, solid: `${SPOT} > 0.5` }],
    ['boundary.xMin.velocity[0]', { ...flow, boundary: { xMin: { velocity: [STRIPE, 0] } } }],
    ['source', { ...soil, source: PULSE }],
    ['boundary.xMax.traction[0]', { ...soil, boundary: { xMax: { traction: [STRIPE, 0] } } }],
  ])('%s, case %#', async ([name, fields]) => void (await expectOne({ grid, ...fields }, name)));

  test('by the size of the cells at its place', async () => {
    const source = 'exp(-(hypot(x - 0.31, y - 0.49)/0.008)^2)';
    const box = (low: number) => [{ min: [low, 0.25], max: [low + 0.25, 0.75], ratio: 4 }];
    await expectNone({ grid, source, refine: box(0.25) });
    await expectOne({ grid, source, refine: box(0.5) }, 'source');
    const refine = [{ interface: true, levels: 2 }];
    await expectNone({ grid, source, refine, interface: { levelSet: 'x - 0.312' } });
    await expectOne({ grid, source, refine, interface: { levelSet: 'x - 0.7' } }, 'source');
  });
});

test('a field is examined once, and again only when it is replaced', async () => {
  let calls = 0;
  const beta = (x: number): number => (calls++, Math.abs(x - 0.3) < 0.004 ? 1e-4 : 1);
  const problem = checkProblem({ grid: { cells: [32] }, beta });
  const first = await resolutionWarnings(problem, undefined, {});
  expect(first).toEqual(naming('beta'));
  const callsAtFirst = calls;
  const { source } = checkSolveOptions({ source: 'abs(x - 0.6) < 1e-5' } as object, problem);
  expect(await resolutionWarnings(checkUpdate({ sigma: 1 }, problem), source, {})).toEqual([
    first[0],
    ...naming('source'),
  ]);
  expect(calls).toBe(callsAtFirst);
  expect(await resolutionWarnings(checkUpdate({ beta: 2 }, problem), undefined, {})).toEqual([]);
});

test('the calls of a function are a small share of those that a large grid takes', async () => {
  let calls = 0;
  const beta = (x: number, y: number, z: number): number => (
    calls++,
    Math.hypot(x - 0.5, y - 0.5, z - 0.5) < 0.3 ? 1e3 : 1
  );
  await expectNone({ grid: { cells: [128, 128, 128] }, beta });
  expect(calls / 128 ** 3).toBeLessThan(0.05);
});

describe('inflow through a side with no slope', () => {
  const box = { grid: { cells: [16, 8] }, beta: 0.1, boundary: { default: { neumann: 0 } } };

  test('names the side, and the condition that closes it', async () => {
    expect(await warningsOf({ ...box, velocity: [2, 0] })).toEqual([
      expect.stringMatching(/^boundary.default.neumann is 0 on xMin, .* near x = 0, .*"a": 2, "b": 0.1 /),
    ]);
    const faces = new Float64Array(16 * 9).fill(-1);
    expect(await warningsOf({ ...box, velocity: [0, faces] })).toEqual([expect.stringContaining('on yMax')]);
  });

  test.for<[string, object]>([
    ['an outflow', { velocity: [2, 0], boundary: { ...box.boundary, xMin: { dirichlet: 1 } } }],
    ['a flow along the walls', { velocity: ['sin(pi*x)*cos(pi*y)', '-cos(pi*x)*sin(pi*y)'] }],
    ['a side behind a solid', { velocity: [2, 0], solid: 'x < 0.1' }],
    ['a slope that is given', { velocity: [2, 0], boundary: { xMin: { neumann: '1 + y' } } }],
  ])('is not %s', ([, fields]) => expectNone({ ...box, ...fields }));
});
