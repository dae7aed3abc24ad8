/** Files as each released format has them. They are never edited: every later release must open them as they are. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { parseProblem } from '../../src/io/index.ts';
import type { SaddleProblem } from '../../src/saddle/index.ts';
import { readStudy } from '../../src/study/read.ts';
import { useGpu } from '../support/gpu.ts';

const gpu = useGpu();
const folder = new URL('../fixtures/version-1/', import.meta.url);
const bytesOf = (name: string) => readFileSync(new URL(name, folder));

test.for(readdirSync(folder).filter((name) => name.endsWith('.json') && name !== 'study.json'))(
  '%s of version 1 has the exact solution that it states',
  async (name) => {
    const problem = await parseProblem<Problem | SaddleProblem>(bytesOf(name), {
      readFile: async (path) => bytesOf(path),
    });
    const report = await gpu.run(async (lib, device, problem) => {
      const solver = await ('equation' in problem
        ? lib.saddle.createSolver(device, problem)
        : lib.createSolver(device, problem));
      return solver.solve().finally(() => solver.destroy());
    }, problem);
    expect(report.converged).toBe(true);
    expect(report.error!.max).toBeLessThan(2e-3);
  },
);

test('a study of version 1 opens whole', () => {
  expect(readStudy('study.json', bytesOf('study.json'))).toEqual(JSON.parse(bytesOf('study.json').toString()));
});
