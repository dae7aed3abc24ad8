import { describe, expect, test, vi } from 'vitest';
import { VcycleError } from '../../src/errors.ts';
import { MAX_PROBLEM_BYTES, parseProblem, type ParseProblemOptions } from '../../src/io/problem-file.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { binaryStl, box } from '../mesh/meshes.ts';
import { npyOf, seeded } from '../problem/support.ts';

const problem = {
  version: 1,
  grid: { cells: [4, 3, 2], min: [0, -0.5, 0] },
  beta: '1 + x',
  sigma: 0.25,
  boundary: { x: { robin: { a: 1, b: 2 } }, z: 'periodic' },
  solver: { tolerance: 1e-9, maxIterations: 20 },
};
const text = JSON.stringify(problem, null, 2);
const withKeys = (keys: object): string => JSON.stringify({ ...problem, ...keys });

async function refusal(content: Uint8Array | string, options?: ParseProblemOptions): Promise<VcycleError> {
  const outcome = await parseProblem(content, options).catch((error: unknown) => error);
  expect(outcome).toBeInstanceOf(VcycleError);
  return outcome as VcycleError;
}

describe('files as people save them', () => {
  test.each<[string, Uint8Array | string]>([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['a string with a mark', `\uFEFF${text}`],
    ['UTF-16LE', Buffer.from(text, 'utf16le')],
    ['UTF-16LE with a mark', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
    ['UTF-16BE with a mark', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['Latin-1 in a comment', Buffer.from(`// in µm\n${text}`, 'latin1')],
    ['CRLF and comments', `/* β */\n${text.replaceAll('\n', ' // note\r\n')}`],
    ['trailing commas', text.replace(/\n *[\]}]/g, ',$&')],
    ['numbers in quotes', text.replace(/(?<= )-?\d[\d.e-]*(?=,?\n)/g, '" $&"')],
    ['a schema', withKeys({ $schema: 'problem.schema.json' })],
  ])('%s', async (_, content) => {
    expect(await parseProblem(content)).toEqual(problem);
  });

  test('booleans become numbers', async () => {
    expect((await parseProblem(withKeys({ solid: false }))).solid).toBe(0);
  });
});

describe('broken files', () => {
  test.each<[Uint8Array | string, string]>([
    ['{\r\n  "beta": 1\r\n  "sigma": 2\r\n}', 'line 3, column 3: expected ","'],
    ['{ "grid": { "cells": [4', 'cut short'],
    ['{ grid: 1 }', 'line 1, column 3: put keys'],
    ["{ 'grid': 1 }", 'straight double quotes'],
    ['{ "beta":\u00a01 }', 'U+00A0'],
    ['# note\n{}', 'comment with //'],
    ['```json\n{}\n```', 'Markdown fence'],
    ['{ "beta": NaN }', 'only finite numbers'],
    ['{} {}', 'more after'],
    ['{ "beta": { "file": "data\\beta.npy" } }', 'Write / for \\'],
    [
      '{ "grid": { "cells": [1],\n"cells": [2] } }',
      'grid.cells: line 2, column 1: this key is already given on line 1',
    ],
    ['{ "__proto__": { "grid": { "cells": [1] } } }', '__proto__: unknown key'],
    ['{ "grid": { "cells": ["1,000"] } }', 'grid.cells[0]: expected a whole number'],
    ['{ "grid": { "cells": [2], "min": [""] } }', 'grid.min[0]: expected a finite number'],
    ['', 'got nothing'],
    ['[]', 'expected an object'],
    [Buffer.from('{ "beta": { "file": "é.npy" } }', 'latin1'), 'Save the file as UTF-8'],
    [Buffer.from('{\0\0\0}\0\0\0'), 'not text in UTF-8 or UTF-16'],
    [npyOf([2]), 'not text in UTF-8 or UTF-16'],
    ['['.repeat(100_000), 'more than 32 deep'],
    [text.padEnd(MAX_PROBLEM_BYTES + 1), 'the limit is 1048576'],
  ])('case %# says why', async (content, words) => {
    expect((await refusal(content)).message).toContain(words);
  });

  test('a damaged file is read or refused, and never crashes the reader', async () => {
    const random = seeded(5);
    const outcomes = new Set<string>();
    for (let trial = 0; trial < 1000; trial++) {
      const bytes = Buffer.from(text);
      bytes[random.below(bytes.length)] = random.pick([random.below(256), ...Buffer.from('{}[]",:/\\ ')]);
      const outcome = await parseProblem(bytes).then(
        () => 'read',
        (error) => (error instanceof VcycleError ? 'refused' : String(error)),
      );
      outcomes.add(outcome);
    }
    expect(outcomes).toEqual(new Set(['read', 'refused']));
  });
});

describe('the cells option', () => {
  test('replaces the counts and keeps the box', async () => {
    expect((await parseProblem(text, { cells: [8, 6, 4] })).grid).toEqual({ ...problem.grid, cells: [8, 6, 4] });
  });

  test('must keep the dimension', async () => {
    expect((await refusal(text, { cells: [8, 6] })).message).toContain('cells: has 2 counts, but the');
  });
});

describe('arrays in files', () => {
  /** Each file's name is its shape. */
  const readFile = async (path: string): Promise<Uint8Array> => npyOf(path.split('x').map(Number));

  test('cell fields and side data are read, each file once', async () => {
    const counting = vi.fn(readFile);
    const boundary = { x: { robin: { a: 1, b: { file: '2x3' } } }, zMax: { neumann: { file: '1x3x4' } } };
    const content = withKeys({ beta: { file: '2x3x4' }, exact: { file: '2x3x4' }, boundary });
    const { beta, exact, walls } = checkProblem(await parseProblem(content, { readFile: counting }));
    const values = (length: number): object => ({ data: Uint8Array.from({ length }, (_, index) => index + 1) });
    expect([beta, exact, walls[1].b, walls[5].value]).toMatchObject([24, 24, 6, 12].map(values));
    expect(counting).toHaveBeenCalledTimes(3);
  });

  test.each([
    [{ solid: { file: '4x3x2' } }, 'solid: "4x3x2" has shape (4, 3, 2), but the grid needs (nz, ny, nx) = (2, 3, 4)'],
    [{ solid: { file: '4x3x2' } }, 'axes are reversed'],
    [{ solid: { file: '24' } }, 'array.reshape(2, 3, 4)'],
    [{ solid: { file: '3x4x5' } }, 'ghost cells'],
    [{ boundary: { default: { dirichlet: { file: '2x3' } } } }, 'yMin needs (nz, nx) = (2, 4)'],
    [{ solid: { path: 'a.npy' } }, 'solid.path: unknown key'],
  ])('%j is refused', async (keys, words) => {
    expect((await refusal(withKeys(keys), { readFile })).message).toContain(words);
  });

  test.each<[string, ParseProblemOptions['readFile']]>([
    ['missing', () => Promise.reject(new Error('no such file'))],
    ['truncated', async () => npyOf([2, 3, 4]).subarray(0, -1)],
    ['out of reach', undefined],
  ])('a file that is %s is named with its field', async (_, reader) => {
    const error = await refusal(withKeys({ source: { file: 'data/f.npy' } }), { readFile: reader });
    expect(error).toMatchObject({ code: 'invalid-input', field: 'source' });
    expect(error.message).toContain('data/f.npy');
  });

  test('an accent in a path may be composed or not', async () => {
    const composedOnly = (path: string): Promise<Uint8Array> =>
      path === '\u00e9.npy' ? readFile('2x3x4') : Promise.reject(new Error('no such file'));
    const { source } = await parseProblem(withKeys({ source: { file: 'e\u0301.npy' } }), { readFile: composedOnly });
    expect(source).toHaveLength(24);
  });

  test('no file is read for a problem that is wrong anyway', async () => {
    const counting = vi.fn(readFile);
    expect((await refusal(withKeys({ beta: { file: '1' }, sigma: -1 }), { readFile: counting })).field).toBe('sigma');
    expect(counting).not.toHaveBeenCalled();
  });
});

describe('shapes and materials in files', () => {
  const cube = binaryStl(box([0, 0, 0], [1, 1, 1]));
  const readFile = async (path: string): Promise<Uint8Array> =>
    path.startsWith('cube') ? cube : path === 'cut.stl' ? cube.subarray(0, -1) : npyOf(path.split('x').map(Number));
  const body = (levelSet: object): object => ({ body: { levelSet, dirichlet: 1 } });

  test('a mesh keeps its placement, and is plain data', async () => {
    const levelSet = { file: 'cube.STL', rotate: [0, '90', 0], fit: { min: [0, 0, '0'], max: [1, 1, 1] } };
    const read = await parseProblem(withKeys(body(levelSet)), { readFile });
    const placement = { rotate: [0, 90, 0], fit: { min: [0, 0, 0], max: [1, 1, 1] } };
    expect(structuredClone(read).body?.levelSet).toEqual({ triangles: expect.any(Float32Array), ...placement });
  });

  test('every field of an interface and of a run in time may be an array', async () => {
    const file = { file: '2x3x4' };
    const inside = { beta: file, sigma: file, source: file, exact: file, initial: file };
    const keys = { interface: { levelSet: file, inside }, time: { end: 1, steps: '2', initial: file } };
    const checked = checkProblem(await parseProblem(withKeys(keys), { readFile }));
    const { levelSet, sides } = checked.interface!;
    expect([levelSet, ...Object.values(sides[0]), sides[1].initial].map(({ kind }) => kind)).toEqual(
      Array(7).fill('array'),
    );
  });

  test.each([
    [body({ file: 'cut.stl' }), 'body.levelSet: cut.stl: the file is truncated'],
    [body({ file: '4x3x2' }), 'axes are reversed'],
    [body({ file: '2x3x4', scale: 2 }), 'body.levelSet.scale: places a mesh'],
    [body({ file: 'cube.stl', rotation: [0, 0, 0] }), 'Did you mean "rotate"?'],
    [{ solid: { file: 'cube.stl' } }, 'only a levelSet may be an STL mesh'],
    [{ interface: { levelSet: 'x', jump: { file: '2x3x4' } } }, 'interface.jump: is needed at points of the surface'],
  ])('%j is refused', async (keys, words) => {
    expect((await refusal(withKeys(keys), { readFile })).message).toContain(words);
  });
});
