import { lossOf } from '../../../src/gpu/device.ts';
import { VcycleError } from '../../../src/index.ts';
import { failureOf } from './failure.ts';

/** For a worker's calls. It rejects with a `Failure`, and blames a lost device for whatever follows from the loss. */
export async function onDevice<Value>(
  ready: Promise<GPUDevice>,
  work: (device: GPUDevice) => Promise<Value> | Value,
): Promise<Value> {
  let device: GPUDevice | undefined;
  try {
    return await work((device = await ready));
  } catch (error) {
    const loss = device && lossOf(device);
    throw failureOf(loss ? new VcycleError('device-lost', loss.message) : error);
  }
}
