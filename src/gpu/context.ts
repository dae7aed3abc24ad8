/** What one solver knows about its device: whether it may go on, and what it has used. */
import { VcycleError } from '../errors.ts';
import { describeDevice, lossOf, type Backend, type TunedDevice } from './device.ts';

/** How work is cut up. A GPU wants many short invocations; a software adapter pays for each one that it starts. */
export interface Tuning {
  /** The invocations of a workgroup: WORKGROUP in the shaders. */
  readonly workgroup: number;
  /** Kernels lengthen their invocations' runs until about this many are left. */
  readonly invocations: number;
  /** The rows of a march, if they do not follow from that. A processor's cache wants it to move on along x. */
  readonly marchRows?: number;
  /** A field is written in pieces of this many values, if a write is cheap enough to let them stay in the cache. */
  readonly uploadValues?: number;
  /** A submission ends after moving this many bytes, far within any watchdog's patience. */
  readonly submissionBytes: number;
}

const hardware: Tuning = { workgroup: 64, invocations: 1 << 17, submissionBytes: 1 << 30 };
const software: Tuning = { workgroup: 64, invocations: 1 << 10, submissionBytes: 1 << 28 };

export interface DispatchSummary {
  readonly kernel: string;
  /** The multigrid level that it works on. */
  readonly level: number;
  /** Each array that it reads or writes counts once for each. */
  readonly bytes: number;
}

/** Sees every dispatch, and may have it timed in a pass of its own. */
export type Observer = (dispatch: DispatchSummary) => GPUComputePassTimestampWrites | undefined;

export class Context {
  readonly device: TunedDevice;
  readonly adapter: string;
  readonly backend: Backend;
  tuning: Tuning;
  readonly usage = { bytes: 0, peakBytes: 0, compileMs: 0, readbacks: 0 };
  observer: Observer | undefined;
  /** Of the call under way. */
  signal: AbortSignal | undefined;
  destroyed = false;
  #scopes: Promise<VcycleError | undefined>[] = [];

  constructor(device: GPUDevice) {
    const description = describeDevice(device);
    this.device = device;
    this.adapter = description.name;
    this.backend = description.backend;
    this.tuning = this.device.tuning ?? (description.software ? software : hardware);
    this.check();
  }

  /** Throws if work must stop. */
  check(): void {
    if (this.destroyed) throw new VcycleError('destroyed', 'The solver has been destroyed. Create a new one.');
    const loss = lossOf(this.device);
    if (loss) throw deviceLost(loss.message || loss.reason);
    this.signal?.throwIfAborted();
  }

  /** Keeps the errors of `action` for `settle`. It must be synchronous, so that it captures none of the application's. */
  guard<Result>(action: () => Result): Result {
    this.device.pushErrorScope('validation');
    this.device.pushErrorScope('out-of-memory');
    try {
      return action();
    } finally {
      this.#popScope((text) => new VcycleError('out-of-memory', `The GPU ran out of memory. Use fewer cells. ${text}`));
      this.#popScope((text) => new VcycleError('device-error', `The device rejected a command: ${text}`));
    }
  }

  #popScope(describe: (message: string) => VcycleError): void {
    // A scope that rejects belongs to a lost device, which `check` reports.
    const outcome = this.device.popErrorScope().catch(() => null);
    this.#scopes.push(outcome.then((error) => (error ? describe(error.message) : undefined)));
  }

  /** Throws the first error that the guarded actions caused. */
  async settle(): Promise<void> {
    const errors = await Promise.all(this.#scopes.splice(0));
    this.usage.compileMs += this.device.takeCompileMs?.() ?? 0;
    this.check();
    const error = errors.find(Boolean);
    if (error) throw error;
  }

  /** Awaits the device. If that fails, the first cause is reported rather than its consequence. */
  async wait<Result>(
    pending: Promise<Result>,
    describe: (cause: unknown) => VcycleError = deviceLost,
  ): Promise<Result> {
    const [outcome] = await Promise.allSettled([pending]);
    await this.settle();
    if (outcome.status === 'rejected') throw describe(outcome.reason);
    return outcome.value;
  }

  /** Forgets the errors that follow from one already reported. */
  forgetErrors(): void {
    this.#scopes = [];
  }
}

function deviceLost(cause: unknown): VcycleError {
  const message = `The GPU device was lost (${String(cause)}). Request a new device and create the solver again.`;
  return new VcycleError('device-lost', message, { cause });
}
