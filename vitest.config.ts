import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import type {} from './test/support/global-setup.ts';

const MINUTE = 60_000;
let groups = 0;

/** Files run one at a time, as a software adapter takes every core. */
function withGpu(
  name: string,
  include: string[],
  {
    runtime = 'chrome',
    minutes = 5,
    isolate = true,
  }: { runtime?: 'chrome' | 'deno'; minutes?: number; isolate?: boolean } = {},
): TestProjectInlineConfiguration {
  return {
    test: {
      name,
      include,
      globalSetup: 'test/support/global-setup.ts',
      provide: { gpuRuntime: runtime },
      fileParallelism: false,
      isolate,
      sequence: { groupOrder: ++groups },
      testTimeout: minutes * MINUTE,
      // The first hook may have to download a browser.
      hookTimeout: Math.max(minutes, 10) * MINUTE,
    },
  };
}

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{gpu,cli,app,harness,peers,validate}/**'],
          testTimeout: MINUTE,
        },
      },
      withGpu('gpu', ['test/gpu/**/*.test.ts'], { isolate: false }),
      withGpu('commands', ['test/{cli,app,harness}/**/*.test.ts']),
      withGpu('deno', ['test/gpu/{precision,smoke}.test.ts', 'test/harness/gpu-run.test.ts'], { runtime: 'deno' }),
      withGpu('peers', ['test/peers/**/*.test.ts']),
      withGpu('validate', ['test/validate/**/*.test.ts'], { minutes: 60, isolate: false }),
    ],
  },
});
