import type { BackendChoice } from '../backend/types.ts';
import { VcycleError } from '../errors.ts';
import type { Backend } from '../gpu/device.ts';
import type { CommandContext, Outcome } from './command.ts';
import { openBrowser, openWasm, GPU_BREAK_EVEN_SIDE, type Engine } from './engines.ts';
import { exitStatus } from './failure.ts';
import type { DeviceInfo } from './jobs.ts';
import { columns, formatCells, labelled } from './text.ts';

interface WebGpuInfo extends DeviceInfo {
  browser: { version: string; path: string };
}

function describe(engine: Engine, { signal }: CommandContext): Promise<DeviceInfo> {
  return engine.call('deviceInfo', [], { signal }).finally(engine.close);
}

async function describeWebGpu(mayDownload: boolean, context: CommandContext): Promise<WebGpuInfo> {
  const session = await openBrowser(context, { mayDownload });
  const { version, path } = session.runtime;
  return { browser: { version, path }, ...(await describe(session, context)) };
}

function cubeLine({ largestCube: side }: DeviceInfo, proviso: string): string {
  return `up to ${formatCells([side, side, side])} cells ${proviso}`;
}

function webGpuLines(webgpu: WebGpuInfo): Record<string, string[]> {
  return {
    Browser: [webgpu.browser.version, webgpu.browser.path],
    Adapter: [`${webgpu.adapter}, ${webgpu.software ? 'software' : 'hardware'}`],
    'Largest grid': [cubeLine(webgpu, 'by the limits, if memory allows')],
    Limits: columns(Object.entries(webgpu.limits).map(([name, limit]) => [name, String(limit)])),
  };
}

/** Describes the back end that is named, or under `auto` each one that can be had without a download. */
export async function info({ backend: chosen, threads }: BackendChoice, context: CommandContext): Promise<Outcome> {
  const obstacles: Partial<Record<Backend, VcycleError>> = {};
  async function attempt<Info>(name: Backend, find: () => Promise<Info>): Promise<Info | undefined> {
    if (chosen !== 'auto') return chosen === name ? find() : undefined;
    return find().catch((error: unknown) => {
      if (!(error instanceof VcycleError)) throw error;
      return void (obstacles[name] = error);
    });
  }
  const wasm = await attempt('wasm', async () => describe(await openWasm(threads), context));
  const webgpu = await attempt('webgpu', () => describeWebGpu(chosen === 'webgpu', context));
  if (!wasm && !webgpu) throw obstacles.webgpu;

  const smallBackend: Backend = wasm ? 'wasm' : 'webgpu';
  const backend: Backend = webgpu && !webgpu.software ? 'webgpu' : smallBackend;
  const exception =
    backend === smallBackend ? '' : `, and wasm below the work of ${GPU_BREAK_EVEN_SIDE}³ uniform cells`;
  const obstacle = (name: Backend): string[] => (obstacles[name] ? [`not available: ${obstacles[name].message}`] : []);
  return {
    status: exitStatus.success,
    json: { backend, smallBackend, ...(webgpu ?? { browser: null, ...wasm }), wasm: wasm ?? null },
    text: labelled({
      'Back end': [`${backend}${exception}`],
      WebAssembly: wasm ? [wasm.adapter, cubeLine(wasm, 'of a uniform medium')] : obstacle('wasm'),
      ...(webgpu ? webGpuLines(webgpu) : { WebGPU: obstacle('webgpu') }),
    }),
  };
}
