import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import type {} from './test/support/global-setup.ts';
import type { RuntimeName } from './test/support/gpu.ts';

const MINUTE = 60_000;
const AGAINST_WEBGPU = 'test/wasm/against-webgpu.test.ts';
let groups = 0;

interface Options {
  runtime?: RuntimeName;
  exclude?: string[];
  minutes?: number;
  isolate?: boolean;
  /** Files run side by side, on a thread each. Otherwise they take turns, and each may use every core. */
  parallel?: boolean;
}

function withDevice(
  name: string,
  include: string[],
  { runtime = 'chrome', exclude = [], minutes = 5, isolate = false, parallel = false }: Options = {},
): TestProjectInlineConfiguration {
  return {
    // The examples import the library by its name.
    resolve: { tsconfigPaths: true },
    test: {
      name,
      include,
      exclude,
      globalSetup: 'test/support/global-setup.ts',
      provide: { gpuRuntime: runtime, wasmThreads: parallel ? 1 : undefined },
      maxWorkers: parallel ? '100%' : 1,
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
          exclude: ['test/{numerical,wasm,gpu,cli,app,harness,peers,validate}/**'],
          testTimeout: MINUTE,
        },
      },
      withDevice('wasm', ['test/{numerical,wasm}/**/*.test.ts'], {
        runtime: 'wasm',
        exclude: [AGAINST_WEBGPU],
        parallel: true,
      }),
      withDevice('gpu', ['test/gpu/**/*.test.ts', 'test/numerical/{precision,solver}.test.ts', AGAINST_WEBGPU]),
      withDevice('commands', ['test/{cli,app,harness}/**/*.test.ts'], { isolate: true }),
      withDevice('deno', ['test/{numerical/precision,gpu/smoke,harness/gpu-run}.test.ts'], {
        runtime: 'deno',
        isolate: true,
      }),
      withDevice('peers', ['test/peers/**/*.test.ts'], { isolate: true }),
      withDevice('validate', ['test/validate/**/*.test.ts'], { runtime: 'wasm', minutes: 60 }),
      withDevice('validate-webgpu', ['test/{numerical,validate}/**/*.test.ts'], {
        exclude: ['**/checked.test.ts'],
        minutes: 60,
      }),
    ],
  },
});
