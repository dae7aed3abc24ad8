/** Every enumerated value, typed in other ways, in the checker and in the schema. */
import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { parseMedia } from '../../src/cli/bench-options.ts';
import { checkAnyProblem, parseProblem } from '../../src/io/problem-file.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { errorOf, seeded } from './support.ts';

const validate = new Ajv2020({ strict: true }).compile(JSON.parse(readFileSync('problem.schema.json', 'utf8')));
const random = seeded(5);

function retyped(name: string): string {
  const letters = [...name].map((letter) =>
    random.pick(letter === '-' ? ['-', ' ', '_', '–'] : [letter.toUpperCase(), letter.toLowerCase()]),
  );
  return random.pick(['', ' ', '\t']) + letters.join('') + random.pick(['', '  ', '\u00a0']);
}

const choicesOf = {
  method: ['auto', 'coupled', 'nnis', 'ccg', 'iim', 'beps'],
  krylov: ['auto', 'cg', 'bicgstab', 'fgmres', 'none'],
  cycle: ['auto', 'V', 'W', 'full'],
  coarseMatrix: ['auto', 'symmetric', 'diffusion'],
};

const saddleChoices = {
  equation: ['stokes', 'poroelasticity'],
  layout: ['staggered', 'collocated'],
  scheme: ['crank-nicolson', 'implicit-euler'],
  method: ['auto', 'transformed'],
  relaxation: ['auto', 'distributive', 'box', 'distributive-line', 'box-line'],
  krylov: ['auto', 'bicgstab', 'fgmres', 'none'],
  cycle: ['auto', 'V', 'W'],
};

const grid = { cells: [4, 4] };
const refine = [{ min: [0, 0], max: [0.5, 0.5] }];
const flow = { equation: 'stokes', grid };
const soil = { equation: 'poroelasticity', grid, time: { end: 1, steps: 1 } };
const is = (name: string, usual: string): boolean => name.trim().toLowerCase() === usual;

const places: [key: string, choices: readonly string[], problemWith: (name: string) => object][] = [
  ['boundary', ['periodic'], (x) => ({ grid, boundary: { x } })],
  [
    'method',
    choicesOf.method,
    (method) => ({ grid, ...(is(method, 'beps') ? { refine } : { interface: { levelSet: 1 } }), solver: { method } }),
  ],
  ['krylov', choicesOf.krylov, (krylov) => ({ grid, solver: { krylov } })],
  ['cycle', choicesOf.cycle, (cycle) => ({ grid, solver: { cycle } })],
  [
    'coarseMatrix',
    choicesOf.coarseMatrix,
    (name) => ({ grid, refine, solver: { method: 'beps', coarseMatrix: name } }),
  ],
  ['equation', saddleChoices.equation, (equation) => ({ ...(is(equation, 'stokes') ? flow : soil), equation })],
  ['a side of a flow', ['periodic'], (x) => ({ ...flow, boundary: { x } })],
  ['a side of a soil', ['periodic'], (x) => ({ ...soil, boundary: { x } })],
  ['the layout of a flow', saddleChoices.layout, (layout) => ({ ...flow, layout })],
  ['the layout of a soil', saddleChoices.layout, (layout) => ({ ...soil, layout })],
  ['scheme', saddleChoices.scheme, (scheme) => ({ ...soil, time: { ...soil.time, scheme } })],
  ['the method of a flow', saddleChoices.method, (method) => ({ ...flow, layout: 'collocated', solver: { method } })],
  ['relaxation', saddleChoices.relaxation, (relaxation) => ({ ...flow, solver: { relaxation } })],
  ['the krylov of a flow', saddleChoices.krylov, (krylov) => ({ ...flow, solver: { krylov } })],
  ['the cycle of a flow', saddleChoices.cycle, (cycle) => ({ ...flow, solver: { cycle } })],
];

test.for(places)('%s means the same however it is typed', ([, choices, problemWith]) => {
  for (const choice of choices) {
    for (let trial = 0; trial < 4; trial++) {
      const typed = problemWith(retyped(choice));
      expect(checkAnyProblem(typed)).toEqual(checkAnyProblem(problemWith(choice)));
      expect(validate(typed), JSON.stringify(typed)).toBe(true);
    }
    const misspelt = problemWith(`${retyped(choice)}s`);
    expect([errorOf(() => checkAnyProblem(misspelt)).code, validate(misspelt)]).toEqual(['invalid-input', false]);
  }
});

test('a file gives the usual name of its equation, which the scalar solver knows in any case', async () => {
  expect(await parseProblem(JSON.stringify({ ...flow, equation: 'STOKES ' }))).toEqual(flow);
  expect(errorOf(() => checkProblem({ ...flow, equation: 'Stokes' })).message).toContain('vcycle/saddle');
});

test('a key stays exact', () => {
  expect(errorOf(() => checkProblem({ grid, Beta: 2 })).message).toContain('Did you mean "beta"?');
});

test('the media of the command line may be in any case', () => {
  expect(parseMedia('Uniform, POROUS,uniform')).toEqual(['uniform', 'porous']);
});
