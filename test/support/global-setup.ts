import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { TestProject } from 'vitest/node';
import { bundlePage } from '../../harness/bundle.ts';
import type { RuntimeName } from './gpu.ts';

declare module 'vitest' {
  interface ProvidedContext {
    gpuPage: string;
    gpuRuntime: RuntimeName;
    wasmThreads: number | undefined;
  }
}

export default async function setup(project: TestProject): Promise<void> {
  const embedShaders = fileURLToPath(new URL('../../scripts/embed-shaders.js', import.meta.url));
  async function bundle(): Promise<void> {
    execFileSync(process.execPath, [embedShaders], { stdio: 'inherit' });
    project.provide('gpuPage', await bundlePage(new URL('gpu-page.ts', import.meta.url)));
  }
  await bundle();
  project.onTestsRerun(bundle);
}
