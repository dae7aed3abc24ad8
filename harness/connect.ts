/** The host's end of a session, whatever runs the page. */
import { VcycleError } from '../src/errors.ts';
import { type PageServer, startServer } from './server.ts';
import { frameReader, writeFrame } from './wire/frames.ts';
import type { AdapterSummary, HostMessage, PageMessage } from './wire/messages.ts';

export interface CallOptions<Event> {
  /** Rejects the call at once with the signal's reason, and fires `this.signal` in the page. */
  signal?: AbortSignal;
  /** Receives what the page passes to `this.emit`. */
  onEvent?: (event: Event) => void;
}

type ArgumentsOf<F> = F extends (...args: infer Args) => unknown ? Args : never;
type ResultOf<F> = F extends (...args: never) => infer Result ? Awaited<Result> : never;
type EventOf<F> = ThisParameterType<F> extends { emit(event: infer Event): void } ? Event : unknown;

/** One module, loaded in one page. `Module` is the type of its namespace. */
export interface Session<Module> {
  readonly runtime: RuntimeSummary;
  readonly adapter: AdapterSummary;
  /** Calls an export. Typed arrays in `args` must not change until the call has ended. */
  call<Name extends keyof Module & string>(
    name: Name,
    args: ArgumentsOf<Module[Name]>,
    options?: CallOptions<EventOf<Module[Name]>>,
  ): Promise<ResultOf<Module[Name]>>;
  /** Ends the runtime and removes its files. Calls still running reject with `device-lost`. */
  close(): Promise<void>;
}

export interface RuntimeSummary {
  version: string;
  path: string;
  pid: number | undefined;
}

/** A process that is loading the server's module. */
export interface Runtime {
  readonly started: Promise<RuntimeSummary>;
  /** Rejects when it is no use to wait any longer. It counts only until the page is ready. */
  readonly stalled?: Promise<never>;
  stop(): Promise<void>;
}

/** `onEnd` takes the reason why the runtime can go no further. */
export type StartRuntime = (server: PageServer, onEnd: (error: unknown) => void) => Runtime;

interface PendingCall {
  resolve(value: unknown): void;
  reject(error: unknown): void;
  onEvent?(event: unknown): void;
}

export function pageLost(): VcycleError {
  const message = 'The browser crashed or was closed. If it ran out of memory, use fewer cells.';
  return new VcycleError('device-lost', message);
}

/** `signal` aborts the start only. */
export async function connect<Module>(
  moduleSource: string,
  startRuntime: StartRuntime,
  signal?: AbortSignal,
): Promise<Session<Module>> {
  const calls = new Map<number, PendingCall>();
  const ready = deferred<AdapterSummary | undefined>();
  const ended = deferred<never>();
  let end: { error: unknown } | undefined;
  let lastId = 0;

  function fail(error: unknown): void {
    end ??= { error };
    ended.reject(end.error);
    for (const call of calls.values()) call.reject(end.error);
  }

  const receive = frameReader<PageMessage>((message) => {
    if (message.kind === 'ready') ready.resolve(message.adapter);
    else if (message.kind === 'broken') fail(message.error instanceof VcycleError ? message.error : pageLost());
    else if (message.kind === 'event') calls.get(message.id)?.onEvent?.(message.event);
    else if (message.kind === 'result') calls.get(message.id)?.resolve(message.value);
    else calls.get(message.id)?.reject(message.error);
  });

  const server = await startServer(moduleSource, {
    onBytes(bytes) {
      try {
        if (!end) receive(bytes);
      } catch (error) {
        fail(error);
      }
    },
    onDisconnect: () => fail(pageLost()),
  });
  const send = (message: HostMessage) => server.send(writeFrame(message));

  async function call(name: string, args: unknown[], { signal, onEvent }: CallOptions<never> = {}): Promise<unknown> {
    signal?.throwIfAborted();
    if (end) throw end.error;
    const id = ++lastId;
    const { promise, resolve, reject } = deferred<unknown>();
    const abort = () => {
      reject(signal?.reason);
      send({ kind: 'abort', id });
    };
    send({ kind: 'call', id, name, args });
    calls.set(id, { resolve, reject, onEvent });
    signal?.addEventListener('abort', abort);
    try {
      return await promise;
    } finally {
      calls.delete(id);
      signal?.removeEventListener('abort', abort);
    }
  }

  let runtime: Runtime | undefined;
  let closing: Promise<void> | undefined;
  async function close(): Promise<void> {
    fail(new VcycleError('device-lost', 'The session has been closed. Open another.'));
    server.close();
    await (closing ??= runtime?.stop());
  }

  const abortStart = () => fail(signal?.reason);
  try {
    signal?.throwIfAborted();
    signal?.addEventListener('abort', abortStart);
    runtime = startRuntime(server, fail);
    const started = Promise.all([runtime.started, ready.promise]);
    const [summary, adapter] = await Promise.race([started, ended.promise, runtime.stalled ?? ended.promise]);
    if (!adapter) {
      const message = `${summary.version} offers no WebGPU adapter. Update it, or set CHROME_PATH to a recent Chrome.`;
      throw new VcycleError('no-adapter', message);
    }
    return { runtime: summary, adapter, call: call as Session<Module>['call'], close };
  } catch (error) {
    await close();
    throw error;
  } finally {
    signal?.removeEventListener('abort', abortStart);
  }
}

/** A promise that may be rejected while nothing waits for it. */
function deferred<T>(): { promise: Promise<T>; resolve(value: T): void; reject(error: unknown): void } {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((...settlers) => ([resolve, reject] = settlers));
  promise.catch(() => {});
  return { promise, resolve, reject };
}
