/** Kernels as compiled modules, which all devices of a process share. */
import { pieces } from './shaders.generated.ts';
import { readSource, translate, type FixedWords, type Source, type Translation } from './translate/index.ts';

/** Those asked for longest ago make room for new ones. */
const MOST_VARIANTS = 2048;

/** WebAssembly rounds each operation as written, so common/wide.wgsl needs no guard against reassociation. */
const TRANSPARENT = { opaque: [0] };
/** Of two functions with one name, the later counts. */
const [IN_FLOAT64] = pieces['float64/wide']!;

/** What a module may be made for, and is then good for alone. */
export interface Grid {
  readonly groups: number;
  readonly fixed: Readonly<Record<string, FixedWords>>;
}

/** A kernel for any grid, or for one. It is compiled when first run. */
export interface Variant {
  readonly grid?: Grid;
  module?: WebAssembly.Module;
  /** The workgroups that have been run on its grid. */
  work: number;
}

const sources = new Map<string, { source: Source; number: number }>();
const variants = new Map<string, Variant>();

export class Kernel {
  readonly label: string;
  readonly source: Source;
  readonly #translation: Translation;
  readonly #key: string;
  readonly #onCompile: (ms: number) => void;

  constructor(code: string, translation: Translation, onCompile: (ms: number) => void = () => {}) {
    if (!sources.has(code)) sources.set(code, { source: readSource(code + IN_FLOAT64), number: sources.size });
    const { source, number } = sources.get(code)!;
    this.label = translation.label;
    this.source = source;
    this.#translation = translation;
    this.#key = `${number} ${JSON.stringify(translation)}`;
    this.#onCompile = onCompile;
  }

  /** Whether it has extended precision, whose last bits depend on how far a chain of float64 operations is folded. */
  get isWide(): boolean {
    return this.source.bindings.some(({ name }) => name in TRANSPARENT);
  }

  variant(grid?: Grid): Variant {
    const key = grid ? `${this.#key} ${grid.groups} ${Object.entries(grid.fixed).join(' ')}` : this.#key;
    const variant = variants.get(key) ?? { grid, work: 0 };
    variants.delete(key);
    variants.set(key, variant);
    if (variants.size > MOST_VARIANTS) variants.delete(variants.keys().next().value!);
    return variant;
  }

  module(variant: Variant = this.variant()): WebAssembly.Module {
    if (variant.module) return variant.module;
    const start = performance.now();
    const { grid } = variant;
    const [fixed, unrolls] = [{ ...grid?.fixed, ...TRANSPARENT }, grid !== undefined];
    const bytes = translate(this.source, { ...this.#translation, ...grid, fixed, unrolls });
    variant.module = new WebAssembly.Module(bytes);
    this.#onCompile(performance.now() - start);
    return variant.module;
  }
}
