/** Counts what is done to a device. */

export interface Watch {
  /** Created and not yet destroyed. */
  readonly live: Set<GPUBuffer>;
  allocations: number;
  /** From this allocation on, each one fails. */
  failFrom: number;
  stop(): void;
}

export function watchDevice(device: GPUDevice): Watch {
  const createBuffer = device.createBuffer.bind(device);
  const watch = { live: new Set<GPUBuffer>(), allocations: 0, failFrom: Infinity, stop };
  const popErrorScope = device.popErrorScope.bind(device);
  let failed = false;

  device.createBuffer = (descriptor) => {
    failed ||= watch.allocations++ >= watch.failFrom;
    const buffer = createBuffer(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    watch.live.add(buffer);
    buffer.destroy = () => (watch.live.delete(buffer), destroy());
    return buffer;
  };
  // No size makes an adapter fail for certain, so the innermost scope is made to say that it has.
  device.popErrorScope = () => {
    const outcome = popErrorScope();
    if (!failed) return outcome;
    failed = false;
    return outcome.then(() => new GPUOutOfMemoryError('No memory is left.'));
  };

  function stop(): void {
    Reflect.deleteProperty(device, 'createBuffer');
    Reflect.deleteProperty(device, 'popErrorScope');
  }
  return watch;
}

/** The code and message of the error that an action ends in. */
export async function failureOf(action: () => unknown): Promise<{ code?: unknown; message: string }> {
  try {
    await action();
    return { message: 'It did not fail.' };
  } catch (error) {
    const { code, name, message } = error as Error & { code?: unknown };
    return { code: typeof code === 'string' ? code : name, message };
  }
}
