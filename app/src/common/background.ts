import { wrap, type Remote } from 'comlink';

/** A worker that starts when first called, and can be stopped in the middle of anything. */
export class Background<Api> {
  readonly #start: () => Worker;
  readonly #prepare: ((api: Remote<Api>) => unknown) | undefined;
  readonly #pending = new Set<(reason: unknown) => void>();
  #running: { worker: Worker; api: Remote<Api> } | undefined;

  /** `prepare` makes the first call to each new worker. */
  constructor(start: () => Worker, prepare?: (api: Remote<Api>) => unknown) {
    this.#start = start;
    this.#prepare = prepare;
  }

  call<Result>(work: (api: Remote<Api>) => Promise<Result>): Promise<Result> {
    const { api } = (this.#running ??= this.#open());
    return new Promise((resolve, reject) => {
      this.#pending.add(reject);
      void work(api)
        .then(resolve, reject)
        .finally(() => this.#pending.delete(reject));
    });
  }

  /** Frees the worker with its device. The calls under way reject with `reason`. */
  stop(reason: unknown = new DOMException('The worker was stopped.', 'AbortError')): void {
    this.#running?.worker.terminate();
    this.#running = undefined;
    for (const reject of this.#pending) reject(reason);
    this.#pending.clear();
  }

  #open(): { worker: Worker; api: Remote<Api> } {
    const worker = this.#start();
    worker.onerror = ({ message }) => this.stop(new Error(message || 'a part of the page did not load. Reload it.'));
    const api = wrap<Api>(worker);
    this.#prepare?.(api);
    return { worker, api };
  }
}

export function wasStopped(error: unknown): boolean {
  return error instanceof DOMException && error.name === 'AbortError';
}
