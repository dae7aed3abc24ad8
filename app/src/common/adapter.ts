import { largestCube } from '../../../src/elliptic/capacity.ts';
import { describeDevice } from '../../../src/gpu/device.ts';
import { requestDevice } from '../../../src/index.ts';

export interface Adapter {
  name: string;
  software: boolean;
  /** Cells a side, by the limits on one buffer. */
  largestCube: number;
}

/** Nothing where WebGPU is missing. */
export async function findAdapter(): Promise<Adapter | undefined> {
  const device = await requestDevice().catch(() => undefined);
  if (!device) return undefined;
  const adapter = { ...describeDevice(device), largestCube: largestCube(device.limits) };
  device.destroy();
  return adapter;
}
