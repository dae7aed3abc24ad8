import { requestWasmDevice } from '../../../src/backend/wasm.ts';
import { VcycleError } from '../../../src/errors.ts';
import { lossOf, requestDevice, type Backend } from '../../../src/gpu/device.ts';
import { failureOf } from './failure.ts';

export function requestDeviceOf(backend: Backend): Promise<GPUDevice> {
  return backend === 'wasm' ? requestWasmDevice() : requestDevice();
}

/** For a worker's calls. It rejects with a `Failure`, and blames a lost device for whatever follows from the loss. */
export async function onDevice<Value, Device extends GPUDevice | undefined = GPUDevice>(
  ready: Promise<Device>,
  work: (device: Device) => Promise<Value> | Value,
): Promise<Value> {
  let device: Device | undefined;
  try {
    return await work((device = await ready));
  } catch (error) {
    const loss = device && lossOf(device);
    throw failureOf(loss ? new VcycleError('device-lost', loss.message) : error);
  }
}
