import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { problemSchema } from '../../scripts/problem-schema.js';
import { VcycleError } from '../../src/errors.ts';
import { parseProblem } from '../../src/io/problem-file.ts';
import { MAX_EXPRESSION_LENGTH } from '../../src/problem/expression/parse.ts';
import { npyOf } from './support.ts';

const schema = JSON.parse(readFileSync(new URL('../../problem.schema.json', import.meta.url), 'utf8'));
const validate = new Ajv2020({ strict: true }).compile(schema);

async function verdicts(change: object): Promise<{ schema: boolean; reader: boolean }> {
  const text = JSON.stringify({ grid: { cells: [2, 2] }, ...change });
  const reader = await parseProblem(text, { readFile: async () => npyOf([2, 2]) }).then(
    () => true,
    (error) => (error instanceof VcycleError ? false : Promise.reject(error)),
  );
  return { schema: validate(JSON.parse(text)), reader };
}

test('problem.schema.json is what `npm run schema` writes', () => {
  expect(schema).toEqual(JSON.parse(problemSchema));
});

test('the description of a key gives its default, which the exported types cannot show', () => {
  const keys: { description: string; default: number | string }[] = [];
  JSON.parse(problemSchema, (_, node) => {
    if (['number', 'string'].includes(typeof node?.default)) keys.push(node);
    return node;
  });
  expect(keys.length).toBeGreaterThan(25);
  for (const key of keys) expect(/Default ([\w-]+)/.exec(key.description)?.[1], key.description).toBe(`${key.default}`);
});

test.each([
  {},
  { $schema: './problem.schema.json', version: 1 },
  { version: '1', grid: { cells: ['8'], min: ['-1.5'], max: [2] }, solver: { tolerance: '1e-6' } },
  { beta: '1 + x', sigma: 0, source: { file: 'f.npy' }, solid: false, exact: -1 },
  { boundary: { default: { neumann: 'y' }, xMax: { robin: { a: 1, b: '2' } }, y: 'periodic' } },
  { solver: { tolerance: 0.5, maxIterations: 1, method: 'auto', krylov: 'none', cycle: 'full' } },
  { time: { end: '0.5', steps: 2, initial: { file: 'u.npy' } }, source: 't' },
  { body: { levelSet: { file: 'phi.npy' }, robin: { a: 1, b: 'nx^2', value: true } } },
  { interface: { levelSet: 'x', inside: { beta: { file: 'b.npy' } }, jump: 'kappa' }, solver: { method: 'ccg' } },
])('both accept %j', async (change) => {
  expect(await verdicts(change)).toEqual({ schema: true, reader: true });
});

test.each([
  { grid: undefined },
  { grid: {} },
  { grid: { cells: [] } },
  { grid: { cells: [1, 1, 1, 1] } },
  { grid: { cells: [0] } },
  { grid: { cells: [1.5] } },
  { grid: { cells: ['many'] } },
  { grid: { cells: [2], max: [null] } },
  { $schema: 1 },
  { version: 2 },
  { time: { end: 1 } },
  { time: { end: 0, steps: 1 } },
  { body: { levelSet: 'x' } },
  { body: { levelSet: 'x', dirichlet: 0, neumann: 0 } },
  { body: { levelSet: 'x', dirichlet: { file: 'g.npy' } } },
  { interface: {} },
  { interface: { levelSet: true } },
  { interface: { levelSet: { triangles: [] } } },
  { interface: { levelSet: { file: 'a.stl', rotate: 90 } } },
  { interface: { levelSet: 'x', inside: { beta: 0 } } },
  { beta: 0 },
  { beta: false },
  { sigma: -1 },
  { source: '' },
  { source: null },
  { source: [1, 2, 3, 4] },
  { source: '1'.padEnd(MAX_EXPRESSION_LENGTH, ' ') + '+x' },
  { source: {} },
  { source: { file: '' } },
  { source: { file: 'f.npy', scale: 2 } },
  { boundary: 'periodic' },
  { boundary: { left: 'periodic' } },
  { boundary: { x: 'open' } },
  { boundary: { x: {} } },
  { boundary: { x: { dirichlet: 0, neumann: 0 } } },
  { boundary: { x: { robin: { a: 1 } } } },
  { solver: { tolerance: 0 } },
  { solver: { tolerance: 1 } },
  { solver: { maxIterations: 0 } },
  { solver: { method: 'jacobi' } },
  { solver: { cycle: 'F' } },
])('both refuse case %#', async (change) => {
  expect(await verdicts(change)).toEqual({ schema: false, reader: false });
});
