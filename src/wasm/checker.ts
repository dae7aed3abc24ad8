/** The checking mode: it finds accesses out of bounds, and races between the invocations of a dispatch. */
import { Access } from './translate/index.ts';

export interface CheckedBinding {
  readonly name: string;
  readonly bytes: number;
  readonly buffer: object;
  readonly isWritable: boolean;
}

/** For each word: who wrote it and who read it, as an invocation's number plus 1. */
interface Shadow {
  readonly writers: Int32Array;
  readonly readers: Int32Array;
}

const SEVERAL = -1;

export class Checker {
  /** One sentence for each kernel, binding and kind of fault. */
  readonly #result = new Map<string, string>();
  /** The labels of the kernels that have run. */
  readonly kernels = new Set<string>();
  #kernel = '';
  #bindings: readonly CheckedBinding[] = [];
  #shadows: (Shadow | undefined)[] = [];

  /** What has been found since the last call. */
  takeFindings(): string[] {
    const result = [...this.#result.values()];
    this.#result.clear();
    return result;
  }

  begin(kernel: string, bindings: readonly CheckedBinding[]): void {
    this.kernels.add(kernel);
    [this.#kernel, this.#bindings, this.#shadows] = [kernel, bindings, []];
    // WebGPU refuses this, and it would hide a race between the two bindings.
    for (const written of bindings.filter(({ isWritable }) => isWritable)) {
      const alias = bindings.find((other) => other !== written && other.buffer === written.buffer);
      if (alias) this.#report(`${written.name} is writable and shares its buffer`, `with ${alias.name}`);
    }
  }

  #report(fault: string, details: string): void {
    const key = `${this.#kernel}: ${fault}`;
    if (!this.#result.has(key)) this.#result.set(key, `${key} (${details}).`);
  }

  /** What a checked kernel calls; see translate/index.ts. */
  readonly check = (access: number, slot: number, signedOffset: number, size: number, invocation: number): number => {
    const offset = signedOffset >>> 0;
    if (access === Access.index) {
      if (offset >= size)
        this.#report('an index is out of bounds', `${signedOffset} of ${size}, in invocation ${invocation}`);
      return 0;
    }
    const { name, bytes } = this.#bindings[slot];
    if (offset + size > bytes) {
      const verb = access === Access.read ? 'read' : 'written';
      this.#report(`${name} is ${verb} out of bounds`, `byte ${signedOffset} of ${bytes}, in invocation ${invocation}`);
      return 0;
    }
    if (access === Access.atomic) return offset;
    const { writers, readers } = (this.#shadows[slot] ??= {
      writers: new Int32Array(bytes / 4),
      readers: new Int32Array(bytes / 4),
    });
    const self = invocation + 1;
    for (let word = offset / 4; word < (offset + size) / 4; word++) {
      const writer = writers[word] === self ? 0 : writers[word];
      const reader = readers[word] === self ? 0 : readers[word];
      if (writer || (reader && access === Access.write)) {
        const what = writer && access === Access.write ? 'write' : 'read and write';
        const other = (writer || reader) === SEVERAL ? 'others' : (writer || reader) - 1;
        this.#report(`invocations race to ${what} ${name}`, `word ${word}, invocations ${invocation} and ${other}`);
      }
      if (access === Access.write) writers[word] = self;
      else readers[word] = reader ? SEVERAL : self;
    }
    return offset;
  };
}
