/** Seeded random kernels, with the data that they run on. */
import { integer, seededRandom, type Random } from '../../../src/study/random.ts';
import { pick } from '../../random/draws.ts';
import type { Job } from '../../support/run-kernel.ts';
import { EDGES, Expressions, IDENTITIES } from './expressions.ts';
import { SLOTS, Statements } from './statements.ts';
import { arrayOf, declarationOf, drawNumeric, drawStruct, numeric, SCALARS, STORED, type Type } from './types.ts';

export const CELLS_BINDING = 3;
const GROUPS = 58;
/** More than any struct here takes. */
const STRUCT_WORDS = 512;

const PLACES = ['row', 'plane', 'line', 'column'];

const bitsOf = (value: number): number => new Uint32Array(Float32Array.of(value).buffer)[0];

/** The buffers that hold structs are full of tame floats, which serve as integers too. So no layout is assumed. */
function dataOf(random: Random): Job['buffers'] {
  const edge = (): number => (random() < 0.8 ? pick(random, EDGES) : 2 ** 32 * random());
  const tame = (): number => bitsOf(integer(random, -128, 128) / 4);
  const words = (length: number, draw: (at: number) => number) => Uint32Array.from({ length }, (_, at) => draw(at));
  return [
    { type: 'uniform', words: words(STRUCT_WORDS, (at) => (at < 8 ? edge() : tame())) },
    { type: 'read-only-storage', words: words(8 * GROUPS, edge) },
    { type: 'read-only-storage', words: words(STRUCT_WORDS * GROUPS, tame) },
    { type: 'storage', words: words(STRUCT_WORDS * GROUPS, tame) },
    { type: 'storage', words: words(4 + GROUPS, edge) },
    { type: 'storage', words: new Uint32Array(4 * SLOTS * GROUPS) },
  ];
}

function drawTypes(random: Random) {
  const quads = arrayOf(numeric(pick(random, STORED), pick(random, [3, 4])), 2);
  const list = arrayOf(drawNumeric(random, STORED), integer(random, 1, 4));
  // In a uniform, a struct and the elements of an array are aligned to 16 bytes.
  const aligned: Type = { name: 'Aligned', members: [numeric(pick(random, STORED), 3), drawNumeric(random, STORED)] };
  const free = drawStruct(random, 'Free', STORED, [aligned, quads]);
  const given: Type = {
    name: 'Given',
    members: [numeric('i32', 4), numeric('u32', 4), ...('members' in free ? free.members : [])],
  };
  const inner = drawStruct(random, 'Inner', STORED, [list]);
  const stored = drawStruct(random, 'Stored', STORED, [inner, list]);
  const local = drawStruct(random, 'Local', SCALARS, [aligned, list]);
  return { structs: [aligned, given, inner, stored, local], composites: [list, inner, local], given, stored, local };
}

/** `write` gives the functions and then the body of `main`. */
function kernelOf(
  seed: number,
  write: (random: Random, expressions: Expressions, statements: Statements) => string[],
): Job {
  const random = seededRandom(seed);
  const { structs, composites, given, stored, local } = drawTypes(random);
  const table = arrayOf(drawNumeric(random), integer(random, 2, 5));
  const expressions = new Expressions(random);
  expressions.variables = [
    { text: 'known_bool(FLAG)', type: numeric('bool'), kept: 'value' },
    { text: 'records[index]', type: stored, kept: 'value' },
    { text: 'cells[index]', type: stored, kept: 'memory' },
    { text: 'given', type: given, kept: 'value' },
    { text: 'index', type: numeric('u32'), kept: 'value' },
    { text: 'edges[index].m0', type: numeric('i32', 4), kept: 'value' },
    { text: 'edges[index].m1', type: numeric('u32', 4), kept: 'value' },
  ];
  const initial = [`state = ${expressions.of(local, 0)};`, `table = ${expressions.of(table, 0)};`];
  expressions.variables.unshift(
    { text: 'table', type: table, kept: 'memory' },
    { text: 'state', type: local, kept: 'variable' },
  );
  // The translator splits its loop where a kernel finds its place in this way.
  const place = numeric(pick(random, ['u32', 'i32'] as const));
  const [length, lines] = [0, 1].map(() => `${place.name}(${pick(random, [1, 2, 3, 3, 4, 4, 5, 49, 'given.m1.x'])})`);
  expressions.variables.push(...PLACES.map((text) => ({ text, type: place, kept: 'value' as const })));
  const parts = write(random, expressions, new Statements(random, expressions, composites));
  const code = `
override FLAG = ${random() < 0.5};
${structs.map(declarationOf).join('\n')}
struct Edges { m0: vec4i, m1: vec4u }
@group(0) @binding(0) var<uniform> given: Given;
@group(0) @binding(1) var<storage> edges: array<Edges>;
@group(0) @binding(2) var<storage> records: array<Stored>;
@group(0) @binding(${CELLS_BINDING}) var<storage, read_write> cells: array<Stored>;
@group(0) @binding(4) var<storage, read_write> counters: array<atomic<u32>>;
@group(0) @binding(5) var<storage, read_write> output: array<vec4u>;
var<private> index: u32;
${PLACES.map((name) => `var<private> ${name}: ${place.name};`).join('\n')}
var<private> state: Local;
var<private> table: ${table.name};
${IDENTITIES}
${parts.slice(0, -1).join('\n')}
@compute @workgroup_size(1)
fn main(@builtin(workgroup_id) group: vec3u) {
index = group.x;
row = ${place.name}(index) / ${length};
column = ${place.name}(index) - row * ${length};
plane = row / ${lines};
line = row - plane * ${lines};
${initial.join('\n')}
${parts.at(-1)}
}`;
  return { code, groups: GROUPS, buffers: dataOf(random) };
}

/** Straight code, which leaves each of many expressions in a slot of its own. */
export function expressionKernel(seed: number): Job {
  return kernelOf(seed, (random, expressions, statements) => {
    const lines = Array.from({ length: 40 }, (_, line) => {
      const type = drawNumeric(random);
      const value = expressions.of(type, integer(random, 1, 3));
      const name = line % 4 === 0 ? statements.declare(type, 'value') : `unshared${line}`;
      return `let ${name} = ${value};\n${statements.trace(type, name)}`;
    });
    return [lines.join('\n')];
  });
}

/** Sums and comparisons of small integers, of which the translator knows the bounds. */
export function boundsKernel(seed: number): Job {
  return kernelOf(seed, (random, _, statements) => {
    const type = numeric(pick(random, ['i32', 'u32'] as const), pick(random, [1, 1, 4]));
    const terms = ['index', 'column', ...PLACES, 'edges[index].m0.x'].map(
      (term) => `${type.name}(${type.scalar}(${term}))`,
    );
    if (type.count === 4) terms.push(`(${terms[1]} * 4 + vec4(0, 1, 2, 3))`);
    const lines = Array.from({ length: 50 }, (_, line) => {
      const [a, b] = [pick(random, terms), pick(random, terms)];
      const small = `${type.name}(${integer(random, 1, 9)})`;
      const other = pick(random, [
        b,
        b,
        small,
        small,
        small,
        `${type.name}(${type.scalar}(known_i32(${pick(random, EDGES)})))`,
      ]);
      const compared = `${a} ${pick(random, ['<', '<=', '==', '!=', '>', '>='])} ${other}`;
      const value = pick(random, [
        `${a} ${pick(random, ['+', '-'])} ${other}`,
        `${a} ${pick(random, ['+', '-', '*', '&', '|', '^'])} ${other}`,
        `${a} ${pick(random, ['/', '%'])} ${pick(random, [b, small])}`,
        `${a} ${pick(random, ['<<', '>>'])} ${numeric('u32', type.count).name}(${pick(random, [b, small])})`,
        `${a} - ${a} / ${small} * ${small}`,
        `${a} & ${type.name}(1)`,
        `${pick(random, ['min', 'max'])}(${a}, ${other})`,
        `select(${a}, ${b}, ${compared})`,
        `${type.name}(${compared})`,
      ]);
      terms.push(`t${line}`);
      return `let t${line} = ${value};\n${statements.trace(type, `t${line}`)}`;
    });
    return [lines.join('\n')];
  });
}

function functionOf(random: Random, expressions: Expressions, statements: Statements): string {
  const name = `f${expressions.functions.length}`;
  const height = expressions.variables.length;
  const result = random() < 0.5 ? numeric(pick(random, SCALARS)) : statements.drawType();
  const parameters = Array.from({ length: integer(random, 0, 2) }, () => statements.drawType());
  const heads = parameters.map((type) => `${statements.declare(type, 'value')}: ${type.name}`);
  const pointee = random() < 0.5 ? statements.drawType() : undefined;
  if (pointee) {
    heads.push(`variable: ptr<function, ${pointee.name}>`);
    expressions.variables.push({ text: '(*variable)', type: pointee, kept: 'variable' });
  }
  expressions.callsLeft = 1;
  const body = statements.block({ room: 1, result }, () => [`return ${expressions.of(result, 2)};`]);
  expressions.variables.length = height;
  expressions.functions.push({ name, result, parameters, pointee });
  return `fn ${name}(${heads.join(', ')}) -> ${result.name} ${body}`;
}

/** Functions, branches and loops. */
export function controlKernel(seed: number): Job {
  return kernelOf(seed, (random, expressions, statements) => {
    const functions = Array.from({ length: 3 }, () => functionOf(random, expressions, statements));
    expressions.callsLeft = 0;
    const pointees = expressions.functions.flatMap(({ pointee }) => pointee ?? []);
    const targets = pointees.map((type) => {
      const value = expressions.of(type, 0);
      return `var ${statements.declare(type, 'variable')} = ${value};`;
    });
    expressions.callsLeft = 5;
    return [...functions, [...targets, statements.block({ room: 3 }, () => statements.traces(8), 7)].join('\n')];
  });
}
