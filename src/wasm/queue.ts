/** Runs commands in order on the calling thread, and lets other work run between them. */
import { yieldToEvents } from './host.ts';

/** The queue yields to the event loop after this long: about two frames of a page. */
const SLICE_MS = 30;

export type Command = () => void;

export class Queue {
  readonly #onWork: (ms: number) => void;
  readonly #onFailure: (error: unknown) => void;
  #pending: Command[] = [];
  #running: Promise<void> | undefined;
  #lastYield = 0;

  /** A command that throws does not stop the later ones, some of which free memory. */
  constructor(onWork: (ms: number) => void, onFailure: (error: unknown) => void) {
    this.#onWork = onWork;
    this.#onFailure = onFailure;
  }

  get isIdle(): boolean {
    return this.#running === undefined;
  }

  add(commands: readonly Command[]): void {
    this.#pending = this.#pending.concat(commands);
    this.#running ??= Promise.resolve().then(() => this.#drain());
  }

  /** Runs `action` after all that has been added so far. */
  after(action: Command): void {
    if (this.isIdle) action();
    else this.add([action]);
  }

  async #drain(): Promise<void> {
    while (this.#pending.length > 0) {
      let before = performance.now();
      for (const command of this.#pending.splice(0)) {
        try {
          command();
        } catch (error) {
          this.#onFailure(error);
        }
        const now = performance.now();
        this.#onWork(now - before);
        before = now;
        if (now - this.#lastYield < SLICE_MS) continue;
        await yieldToEvents();
        before = this.#lastYield = performance.now();
      }
    }
    this.#running = undefined;
  }
}
