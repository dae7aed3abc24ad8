/** What differs between Node and a page: counting cores, starting a thread, and letting other work run. */

/** Reached this way, Node's modules are hidden from bundlers. It needs Node 20.16. */
const node = (globalThis as { process?: Partial<NodeJS.Process> }).process;

/** More threads than this gain nothing: memory bandwidth limits the speed. */
const MOST_USUAL_THREADS = 8;
export const MOST_THREADS = 64;

/** A page shares memory only if it is cross-origin isolated. */
export function hasThreads(): boolean {
  return Boolean(node?.getBuiltinModule ?? (globalThis.crossOriginIsolated && globalThis.Worker));
}

/** How many threads will run when so many are asked for. */
export function availableThreads(wanted?: number): number {
  if (!hasThreads()) return 1;
  const cores = node?.getBuiltinModule?.('node:os').availableParallelism() ?? navigator.hardwareConcurrency ?? 1;
  return Math.min(MOST_THREADS, wanted ?? Math.min(cores, MOST_USUAL_THREADS));
}

export interface Thread {
  postMessage(message: unknown): void;
  terminate(): unknown;
}

/**
 * Starts a thread that passes each message to the function that `listener`, a piece of JavaScript, gives. It needs no
 * file of its own, and so no help from a bundler. It does not keep a process alive, and its errors are ignored.
 */
export function startThread(listener: string): Thread | undefined {
  try {
    const threads = node?.getBuiltinModule?.('node:worker_threads');
    if (threads) {
      const code = `process.getBuiltinModule('node:worker_threads').parentPort.on('message', ${listener})`;
      const worker = new threads.Worker(code, { eval: true, execArgv: [] }).on('error', () => {});
      worker.unref();
      return worker;
    }
    const code = `const listen = ${listener}; onmessage = ({ data }) => listen(data);`;
    const url = URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
    const worker = new Worker(url);
    worker.onerror = (event) => event.preventDefault();
    return {
      postMessage: (message) => worker.postMessage(message),
      terminate: () => (worker.terminate(), URL.revokeObjectURL(url)),
    };
  } catch {
    return undefined;
  }
}

/** Held here, so that no browser collects it with a message on its way. */
let channel: MessageChannel | undefined;
const waiting: (() => void)[] = [];

/** Lets timers, signals and events run. A timer would be slowed in a hidden tab. */
export function yieldToEvents(): Promise<void> {
  return new Promise((resolve) => {
    if (node?.getBuiltinModule) return void node.getBuiltinModule('node:timers').setImmediate(resolve);
    // An open channel would keep an older Node alive.
    if (node?.versions?.node) return void setTimeout(resolve);
    (channel ??= new MessageChannel()).port1.onmessage = () => waiting.shift()!();
    waiting.push(resolve);
    channel.port2.postMessage(0);
  });
}

/** A timer that does not keep a process alive. Returns what cancels it. */
export function later(ms: number, action: () => void): () => void {
  const timer = setTimeout(action, ms);
  timer.unref?.();
  return () => clearTimeout(timer);
}
