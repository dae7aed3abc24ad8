/** Where the jobs run: on a thread for WebAssembly, and in a browser for WebGPU. */
import { readFile } from 'node:fs/promises';
import { mayHaveGpu } from '../../harness/browser/flags.ts';
import type { Session, SessionOptions } from '../../harness/session.ts';
import { openThread, type Thread } from '../../harness/thread.ts';
import { runOnBackend } from '../backend/choose.ts';
import { uniformCubeBytes, type Demand } from '../backend/demand.ts';
import type { BackendChoice } from '../backend/types.ts';
import { checkWasmRuntime } from '../backend/wasm.ts';
import { VcycleError } from '../errors.ts';
import type { CommandContext } from './command.ts';
import type { Jobs } from './jobs.ts';
import { packageFile } from './package-files.ts';
import { warningNote } from './text.ts';

export type Engine = Thread<Jobs>;

/** Below a uniform cube of this side, WebAssembly has finished in about the time that a browser takes to get ready. */
export const GPU_BREAK_EVEN_SIDE = 192;

export async function openWasm(threads: number | undefined): Promise<Engine> {
  checkWasmRuntime();
  return openThread<Jobs>(packageFile('dist/command/thread.js'), { threads });
}

export async function openBrowser(
  { terminal, signal }: CommandContext,
  options: Pick<SessionOptions, 'mayDownload' | 'needsGpu'>,
): Promise<Session<Jobs>> {
  const [{ openSession }, source] = await Promise.all([
    import('../../harness/session.ts'),
    readFile(packageFile('dist/harness/cli-page.js'), 'utf8'),
  ]);
  const onStart = (): void => terminal.stage('Starting the browser');
  return openSession<Jobs>(source, { ...options, signal, onStart, onNotice: terminal.note });
}

/** Looks for a GPU. With none the run goes on, and only a missing or broken browser is reported. */
async function findGpu(context: CommandContext): Promise<Engine | undefined> {
  if (!mayHaveGpu()) return undefined;
  return openBrowser(context, { mayDownload: false, needsGpu: true }).catch((error: unknown) => {
    if (!(error instanceof VcycleError)) throw error;
    if (error.code === 'no-browser') context.terminal.note(warningNote(`no GPU was looked for. ${error.message}`));
    return undefined;
  });
}

/** Runs `work` on the back end that is chosen. Its browser or its thread is gone when this returns. */
export function withEngine<Result>(
  { backend, threads }: BackendChoice,
  demand: Demand,
  context: CommandContext,
  work: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const backends = {
    repayingWork: uniformCubeBytes(GPU_BREAK_EVEN_SIDE),
    hardware: () => findGpu(context),
    webgpu: () => openBrowser(context, { mayDownload: backend === 'webgpu' || mayHaveGpu() }),
    wasm: () => openWasm(threads),
  };
  return runOnBackend<Engine, Result>(backend, demand, backends, (engine) => work(engine).finally(engine.close));
}
