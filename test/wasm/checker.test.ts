/** The checking mode finds each kind of fault, and nothing in a sound kernel. */
import { expect, test } from 'vitest';
import { Checker } from '../../src/wasm/checker.ts';
import { checkerOf, createWasmDevice } from '../../src/wasm/device.ts';
import { runKernel } from '../support/run-kernel.ts';
import { smallKernel } from './small-kernel.ts';

async function findingsOf(...kernel: Parameters<typeof smallKernel>): Promise<string[]> {
  const device = createWasmDevice({ checked: true });
  await runKernel(device, smallKernel(...kernel));
  return checkerOf(device)!.takeFindings();
}

const faults: [finding: string, ...Parameters<typeof smallKernel>][] = [
  ['input is read out of bounds (byte 32 of 32, in invocation 3)', 'output[i] = input[i + 5];'],
  ['input is read out of bounds (byte -4 of 32, in invocation 0)', 'output[i] = input[i - 1];'],
  ['input is read out of bounds', 'output[i] = input[8];'],
  ['input is read out of bounds', 'output[i] = select(0, input[4 * i], i < 2);'],
  ['output is read out of bounds', 'output[i] = output[i + 5];'],
  ['output is written out of bounds', 'if i == 3 { output[8] = 1; }'],
  ['output is written out of bounds', 'if i == 2 { output[i] = vec4u(1); }', '', 'vec4u'],
  ['output is written out of bounds', 'atomicAdd(&output[3 * i], 1);', '', 'atomic<u32>'],
  ['an index is out of bounds (3 of 3, in invocation 3)', 'output[i] = vec3u(1, 2, 3)[i];'],
  ['an index is out of bounds', 'var list: array<u32, 2>; list[i] = 1; output[i] = list[0];'],
  ['an index is out of bounds (-1 of 4', 'output[i] = list[i32(i) - 1];', 'var<private> list: array<u32, 4>;'],
  ['invocations race to write output (word 0, invocations 1 and 0)', 'output[i / 2] = i;'],
  ['invocations race to read and write output', 'output[i] = output[i + 1];'],
  ['invocations race to read and write output', 'output[i + 1] = output[i];'],
  ['invocations 3 and others', 'if i < 3 { output[i] = output[7]; } else { output[7] = 1; }'],
  [
    'invocations race to read and write output',
    'if i == 0 { output[0] = vec4u(1); } if i == 1 { output[1] = vec4u(output[0].w); }',
    '',
    'vec4u',
  ],
];

test.for(faults)('it finds that %s, in %s', async ([finding, ...kernel]) => {
  expect(await findingsOf(...kernel)).toEqual([expect.stringContaining(finding)]);
});

test.for<Parameters<typeof smallKernel>>([
  ['output[i] += input[i + 4]; output[i] *= output[7];'],
  ['if i < 2 && input[4 * i] > 0 { output[i] = 1; }'],
  ['for (var j = 0u; j < i; j++) { output[i] += input[i - 1]; }'],
  ['atomicAdd(&output[0], 1); atomicMax(&output[1], i);', '', 'atomic<u32>'],
])('it finds nothing in %s', async (kernel) => expect(await findingsOf(...kernel)).toEqual([]));

test('one dispatch does not race with the next, and result are given once', async () => {
  const device = createWasmDevice({ checked: true });
  for (const body of ['output[i] = 1;', 'output[3 - i] = input[9];']) await runKernel(device, smallKernel(body));
  expect(checkerOf(device)!.takeFindings()).toHaveLength(1);
  expect(checkerOf(device)!.takeFindings()).toEqual([]);
});

test.for([
  [true, ['blend: y is writable and shares its buffer (with x).']],
  [false, []],
] as const)('it objects to one buffer in two bindings only if one is writable: %s', ([isWritable, result]) => {
  const [checker, shared] = [new Checker(), { buffer: {}, bytes: 16 }];
  checker.begin('blend', [
    { ...shared, name: 'x', isWritable: false },
    { ...shared, name: 'y', isWritable },
  ]);
  expect(checker.takeFindings()).toEqual(result);
});
