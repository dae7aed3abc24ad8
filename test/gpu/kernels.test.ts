/** The numerical tests run on WebAssembly. This one shows that every kernel gives the same answers on WebGPU. */
import { expect, test } from 'vitest';
import { kernelNames } from '../../scripts/kernel-names.js';
import { randomFlow } from '../support/flow-cases.ts';
import { useGpu } from '../support/gpu.ts';
import { kernelCases, missedKernels } from '../support/kernel-cases.ts';
import { relativeDifference } from '../support/solving.ts';

const [gpu, wasm] = [useGpu(), useGpu('wasm')];
const labels: string[] = [];

test.for(Object.entries(kernelCases))('%s agrees with WebAssembly', async ([, given]) => {
  const expected = await wasm.run((lib, device, given) => lib.exercise(device, given), given);
  const [{ report, fields }, ran] = await gpu.run(
    (lib, device, given) => lib.withKernelsRun(() => lib.exercise(device, given)),
    given,
  );
  labels.push(...ran);
  expect([report.converged, expected.report.converged]).toEqual([true, true]);
  // A fault in a smoother or a transfer changes only the number of iterations.
  expect(Math.abs(report.iterations - expected.report.iterations)).toBeLessThanOrEqual(1);
  for (const [name, values] of Object.entries(expected.fields)) {
    expect(relativeDifference(fields[name], values), name).toBeLessThan(name === 'recorded' ? 1e-5 : 1e-7);
  }
});

// flow.test.ts holds the projection against a reference.
test.for([
  ['staggered', 'buffer'],
  ['collocated', 'rgba16float'],
] as const)('a %s projection in a %s runs', async ([layout, storage]) => {
  const flow = randomFlow(layout, [20, 18], ['inflow', 'outflow', 'wall', 'wall'], ['solid', 'air']);
  const [{ pressure }, ran] = await gpu.run(
    (lib, device, flow, holding) => lib.withKernelsRun(() => lib.flow.project(device, flow, holding)),
    flow,
    { storage, interleaved: storage !== 'buffer', masks: 'buffer' as const },
  );
  labels.push(...ran);
  expect(Math.max(...pressure)).toBeGreaterThan(0);
});

test('every kernel has run', () => expect(missedKernels(kernelNames, labels)).toEqual([]));
