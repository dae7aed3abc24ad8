/** Kernels as compiled modules, which all devices of a process share. */
import { shaders } from './shaders.generated.ts';
import { readSource, translate, type FixedWords, type Source, type Translation } from './translate/index.ts';

/** The cache evicts the least recently used variant beyond this many. */
const MOST_VARIANTS = 2048;

/** WebAssembly rounds each operation as written, so common/wide.wgsl needs no guard against reassociation. */
const TRANSPARENT = { opaque: [0] };
/** Of two functions with one name, the later counts. */
const [IN_FLOAT64] = shaders['float64/wide']!;

/** The number of workgroups and the uniforms that a module is compiled for. It is valid only for those. */
export interface Specialisation {
  readonly groups: number;
  readonly fixed: Readonly<Record<string, FixedWords>>;
}

/** A kernel for any grid, or for one. It is compiled when first run. */
export interface Variant {
  readonly grid?: Specialisation;
  module?: WebAssembly.Module;
  /** The workgroups that have been run on its grid. */
  work: number;
}

/** A kernel for any grid, translated ahead of time. */
export interface Pretranslated {
  readonly bindings: Source['bindings'];
  readonly bytes: () => Uint8Array<ArrayBuffer>;
}

/** By label and options. It must come from the same build as the shaders. A kernel that is not in it is translated. */
export const pretranslated = new Map<string, Pretranslated>();

const sources = new Map<string, { source?: Source; readonly number: number }>();
const variants = new Map<string, Variant>();

export class Kernel {
  readonly label: string;
  readonly bindings: Source['bindings'];
  /** In `pretranslated`. */
  readonly name: string;
  readonly #code: string;
  readonly #translation: Translation;
  readonly #key: string;
  readonly #onCompile: (ms: number) => void;

  constructor(code: string, translation: Translation, onCompile: (ms: number) => void = () => {}) {
    if (!sources.has(code)) sources.set(code, { number: sources.size });
    this.label = translation.label;
    this.name = JSON.stringify(translation);
    this.#code = code;
    this.#translation = translation;
    this.#key = `${sources.get(code)!.number} ${this.name}`;
    this.#onCompile = onCompile;
    this.bindings = (pretranslated.get(this.name) ?? this.#source).bindings;
  }

  get #source(): Source {
    return (sources.get(this.#code)!.source ??= readSource(this.#code + IN_FLOAT64));
  }

  /** Whether it has extended precision, whose last bits depend on how far a chain of float64 operations is folded. */
  get isWide(): boolean {
    return this.bindings.some(({ name }) => name in TRANSPARENT);
  }

  variant(grid?: Specialisation): Variant {
    const key = grid ? `${this.#key} ${grid.groups} ${Object.entries(grid.fixed).join(' ')}` : this.#key;
    const variant = variants.get(key) ?? { grid, work: 0 };
    variants.delete(key);
    variants.set(key, variant);
    if (variants.size > MOST_VARIANTS) variants.delete(variants.keys().next().value!);
    return variant;
  }

  bytes(grid?: Specialisation): Uint8Array<ArrayBuffer> {
    const known = grid ? undefined : pretranslated.get(this.name);
    const [fixed, unrolls] = [{ ...grid?.fixed, ...TRANSPARENT }, grid !== undefined];
    return known?.bytes() ?? translate(this.#source, { ...this.#translation, ...grid, fixed, unrolls });
  }

  module(variant: Variant = this.variant()): WebAssembly.Module {
    if (variant.module) return variant.module;
    const start = performance.now();
    variant.module = new WebAssembly.Module(this.bytes(variant.grid));
    this.#onCompile(performance.now() - start);
    return variant.module;
  }
}
