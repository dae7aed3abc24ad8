/** The page's side of `gpu.run`. */
import * as lib from './page-lib.ts';

let shared: GPUDevice | undefined;
const uncaptured: string[] = [];

export async function run(source: string, args: unknown[]): Promise<unknown> {
  const url = `data:text/javascript;charset=utf-8,${encodeURIComponent(`export default ${source}`)}`;
  const { default: body } = await import(url);
  const device = (shared ??= await createDevice());
  const [outcome] = await Promise.allSettled([(async () => body(lib, device, ...args))()]);

  await deliverErrors(device);
  const errors = uncaptured.splice(0);
  if (errors.length > 0) {
    const thrown = outcome.status === 'rejected' ? `\nThe function then threw: ${outcome.reason}` : '';
    throw new Error(`Uncaptured WebGPU error: ${errors[0]}${thrown}`);
  }
  if (outcome.status === 'fulfilled') return outcome.value;
  if (outcome.reason instanceof ReferenceError) {
    outcome.reason.message += '. The function runs in the page: it sees its arguments, and nothing of the test file.';
  }
  throw outcome.reason;
}

async function createDevice(): Promise<GPUDevice> {
  const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new Error('WebGPU offers no adapter.');
  const requiredLimits: Record<string, number> = {};
  for (const name in adapter.limits) {
    const limit: unknown = Reflect.get(adapter.limits, name);
    if (typeof limit === 'number') requiredLimits[name] = limit;
  }
  const device = await adapter.requestDevice({ label: 'tests', requiredLimits });
  device.addEventListener('uncapturederror', (event) => uncaptured.push(event.error.message));
  void device.lost.then(() => (shared = undefined));
  return device;
}

/** Errors arrive in order, so a round trip to the device brings in those of all earlier commands. */
async function deliverErrors(device: GPUDevice): Promise<void> {
  device.pushErrorScope('validation');
  await device.popErrorScope().catch(() => null);
  await new Promise((resolve) => setTimeout(resolve));
}
