/** Tests that the kernels stay within their arrays and are free of races. The fast mode checks neither. */
import { expect, test } from 'vitest';
import { wasmKernelNames } from '../../scripts/kernel-names.js';
import { checkerOf, createWasmDevice } from '../../src/wasm/device.ts';
import { drawProblem } from '../random/generator.ts';
import { randomTwins } from '../saddle/random.ts';
import { saddleVariants } from '../saddle/variants.ts';
import { exercise, type Exercise, type Exercised } from '../support/exercise.ts';
import { kernelCases, missedKernels } from '../support/kernel-cases.ts';
import { relativeDifference } from '../support/solving.ts';
import { scalarVariants } from './variants.ts';

type Named = [name: string, given: Exercise];

/** Later iterations make the same accesses. */
function briefly([name, { problem, records }]: Named): Named {
  return [
    name,
    { records, problem: { ...problem, solver: { ...problem.solver, maxIterations: 2 } } as Exercise['problem'] },
  ];
}

async function checked(device: GPUDevice, given: Exercise): Promise<Exercised> {
  const checker = checkerOf(device)!;
  checker.takeFindings();
  const exercised = await exercise(device, given);
  expect(checker.takeFindings()).toEqual([]);
  return exercised;
}

const seeds = (count: number): number[] => Array.from({ length: count }, (_, seed) => seed);

/** It takes one in every `stride` of the variants. A prime keeps that from falling in step with their lists. */
export function testUnderChecker(stride: number): void {
  const [device, specialised] = [undefined, 1].map((specialisedFrom) =>
    createWasmDevice({ checked: true, specialisedFrom }),
  );
  const general = createWasmDevice({ threads: 1 });
  const variants: Named[] = [
    ...scalarVariants,
    ...saddleVariants.map(([name, problem]): Named => [name, { problem }]),
    ...seeds(300).map((seed): Named => [`random problem ${seed}`, { problem: drawProblem(seed).problem }]),
    ...seeds(60).map((seed): Named => {
      const equation = seed % 2 ? 'stokes' : 'poroelasticity';
      return [`random ${equation} ${seed}`, { problem: randomTwins(equation, seed, seed % 3 ? 2 : 3).shifted }];
    }),
  ];

  const sample = (step: number): Named[] => [
    ...Object.entries(kernelCases),
    ...variants.filter((_, at) => at % step === 0).map(briefly),
  ];

  test.for(sample(stride))('%s', async ([, given]) => void (await checked(device, given)));

  test('every kernel has run', () => expect(missedKernels(wasmKernelNames, checkerOf(device)!.kernels)).toEqual([]));

  // Only large grids are specialised otherwise. It costs a translation for each level, so fewer variants take it.
  test.for(sample(7 * stride))('specialised kernels agree to rounding for %s', async ([, given]) => {
    const expected = await exercise(general, given);
    const { fields } = await checked(specialised, given);
    for (const [name, values] of Object.entries(expected.fields))
      expect(relativeDifference(fields[name], values), name).toBeLessThan(1e-6);
  });
}
