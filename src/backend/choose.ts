/** Which back end a problem runs on. The library and the command line differ only in how they reach each. */
import { VcycleError, type ErrorCode } from '../errors.ts';
import type { Demand } from './demand.ts';
import { heapRefusal } from './heap.ts';
import type { BackendChoice } from './types.ts';

export interface Backends<Place> {
  /** The least `Demand.work` that repays looking for a GPU and compiling its shaders. */
  readonly repayingWork: number;
  /** Nothing where there is no adapter, or only a software one. */
  hardware(): Promise<Place | undefined>;
  /** Any adapter. */
  webgpu(): Promise<Place>;
  /** Rejects as `unsupported` where WebAssembly cannot run. */
  wasm(): Promise<Place>;
}

const NO_ROOM: readonly ErrorCode[] = ['too-large', 'out-of-memory'];
const NO_WEBGPU: readonly ErrorCode[] = ['no-adapter', 'no-browser'];

/** Gives back an error that has one of the codes, and throws any other. */
function expected(error: unknown, codes: readonly ErrorCode[]): VcycleError {
  if (error instanceof VcycleError && codes.includes(error.code)) return error;
  throw error;
}

/** Under `auto`, `work` starts again on the other back end if the first has no room for it. */
export async function runOnBackend<Place, Result>(
  backend: BackendChoice['backend'],
  demand: Demand,
  backends: Backends<Place>,
  work: (place: Place) => Promise<Result>,
): Promise<Result> {
  if (backend === 'webgpu') return work(await backends.webgpu());
  const beyondHeap = heapRefusal(demand);
  if (backend === 'wasm') {
    if (beyondHeap) throw beyondHeap;
    return work(await backends.wasm());
  }

  let gpuFailure: VcycleError | undefined;
  const gpu = demand.work >= backends.repayingWork ? await backends.hardware() : undefined;
  try {
    if (gpu) return await work(gpu);
  } catch (error) {
    gpuFailure = expected(error, NO_ROOM);
  }

  let wasmFailure = beyondHeap;
  if (!wasmFailure) {
    const wasm = await backends.wasm().catch((error: unknown) => void (wasmFailure = expected(error, ['unsupported'])));
    try {
      if (wasm) return await work(wasm);
    } catch (error) {
      wasmFailure = expected(error, NO_ROOM);
    }
  }

  try {
    if (!gpuFailure) return await work(await backends.webgpu());
  } catch (error) {
    gpuFailure = expected(error, [...NO_ROOM, ...NO_WEBGPU]);
  }
  throw failureOfBoth(wasmFailure!, gpuFailure);
}

/** Where WebAssembly cannot run at all, the failure is WebGPU's. */
function failureOfBoth(wasm: VcycleError, gpu: VcycleError): VcycleError {
  const bare = ({ message, field }: VcycleError): string => (field ? message.slice(field.length + 2) : message);
  const [first, second, link] =
    wasm.code === 'unsupported' ? [gpu, wasm, 'Nor can WebAssembly'] : [wasm, gpu, 'Nor can WebGPU'];
  const message = `${bare(first)} ${link} take the problem: ${bare(second)}`;
  return new VcycleError(first.code, message, { field: first.field, cause: second });
}
