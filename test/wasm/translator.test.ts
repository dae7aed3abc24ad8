/** What the translator does that WebGPU cannot vouch for, and what it refuses. See also against-webgpu.test.ts. */
import { expect, test } from 'vitest';
import { runTranslated } from './run-translated.ts';
import { smallKernel } from './small-kernel.ts';

const outputOf = (...kernel: Parameters<typeof smallKernel>): number[] => [
  ...runTranslated(smallKernel(...kernel))[1].subarray(0, 4),
];

test('every invocation starts with private variables of 0', () => {
  const declarations = 'var<private> count: u32; var<private> list: array<vec2u, 3>;';
  expect(outputOf('count += i; list[1] += i; output[i] = count + list[1].y;', declarations)).toEqual([0, 2, 4, 6]);
});

test('a kernel knows the lengths of its arrays', () => {
  expect(outputOf('output[0] = vec4u(arrayLength(&input), arrayLength(&output), 0, 0);', '', 'vec4u')).toEqual([
    8, 2, 0, 0,
  ]);
});

test('a flag takes its default, or the value that is given', () => {
  const job = smallKernel('output[i] = select(1u, 2u, ON);', 'override ON = true;');
  expect([undefined, { ON: 0 }, { ON: 1 }].map((constants) => runTranslated(job, { constants })[1][0])).toEqual([
    2, 1, 2,
  ]);
});

test('floats are rounded as written, on which extended precision relies', () => {
  const body = 'let big = f32(input[1]); let sum = big + 0x1p-30; output[i] = u32((0x1p-30 - (sum - big)) * 0x1p30);';
  expect(outputOf(body)).toEqual([1, 1, 1, 1]);
});

const refusals: [what: string, ...Parameters<typeof smallKernel>][] = [
  ['"loop"', 'loop { break; }'],
  ['"switch"', 'switch i { default {} }'],
  ['"."', 'let x = .5;'],
  ['"enable"', '', 'enable f16;'],
  ['"align"', '', 'struct Spaced { @align(16) x: f32 }'],
  ['"/"', '/* a block comment */'],
  ['sqrt', 'output[i] = u32(sqrt(f32(i)));'],
  ['atomicSub', 'atomicSub(&output[0], 1);', '', 'atomic<u32>'],
  ['f16', 'var x: f16;'],
  ['texture_2d', '', '@group(0) @binding(2) var image: texture_2d<f32>;'],
  ['the member r', 'output[i] = vec2u(i).r;'],
  ['the remainder of floats', 'output[i] = u32(f32(i) % 2);'],
  ['arithmetic on a matrix', 'let m = mat2x2f(vec2f(1), vec2f(2)); output[i] = u32((m * vec2f(1)).x);'],
  ['a matrix that is not given by its columns', 'let m = mat2x2f(1, 2, 3, 4);'],
  ['a pointer that is not an argument', 'var x = 1; let p = &x;'],
  ['a store to one component in memory', 'output[0].x = 1;', '', 'vec4u'],
  ['the initial value of x', '', 'var<private> x = 1;'],
  ['private bytes', '', 'var<private> x: array<f32, 2000>;'],
];

test.for(refusals)('it refuses %s', ([what, ...kernel]) => {
  expect(() => outputOf(...kernel)).toThrow(/^The translator to WebAssembly does not support /);
  expect(() => outputOf(...kernel)).toThrow(what);
});

test.for([
  ['a workgroup of a fixed size', 'workgroup_size(1)', 'workgroup_size(64)'],
  ['the input global_invocation_id', 'workgroup_id', 'global_invocation_id'],
  ['a kernel without the function main', 'fn main', 'fn other'],
])('it refuses %s', ([what, usual, other]) => {
  const job = smallKernel('');
  expect(() => runTranslated({ ...job, code: job.code.replace(usual, other) })).toThrow(what);
});
