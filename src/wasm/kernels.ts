/** Kernels as compiled modules, which all devices of a process share. */
import { pieces } from './shaders.generated.ts';
import { readSource, translate, type FixedWords, type Source, type Translation } from './translate/index.ts';

/** Those used longest ago make room for new ones. */
const MOST_MODULES = 1024;

/** WebAssembly rounds each operation as written, so common/wide.wgsl needs no guard against reassociation. */
const TRANSPARENT = { opaque: new Uint32Array(4) };

/** Of two functions with one name, the later counts. */
const [IN_FLOAT64] = pieces['float64/wide']!;

const sources = new Map<string, { source: Source; number: number }>();
const modules = new Map<string, WebAssembly.Module>();

/** What a module may be made for, and is then good for alone. */
interface Grid {
  readonly groups: number;
  readonly fixed: Readonly<Record<string, FixedWords>>;
}

export class Kernel {
  readonly label: string;
  readonly source: Source;
  readonly #translation: Translation;
  readonly #key: string;
  readonly #onCompile: (ms: number) => void;

  constructor(code: string, translation: Translation, onCompile: (ms: number) => void) {
    this.#onCompile = onCompile;
    if (!sources.has(code)) sources.set(code, { source: readSource(code + IN_FLOAT64), number: sources.size });
    const { source, number } = sources.get(code)!;
    this.label = translation.label;
    this.source = source;
    this.#translation = translation;
    this.#key = `${number} ${JSON.stringify(translation)}`;
  }

  module(grid?: Grid): WebAssembly.Module {
    const key = grid ? `${this.#key} ${grid.groups} ${Object.entries(grid.fixed).join(' ')}` : this.#key;
    const module = modules.get(key) ?? this.#compile(grid);
    modules.delete(key);
    modules.set(key, module);
    if (modules.size > MOST_MODULES) modules.delete(modules.keys().next().value!);
    return module;
  }

  #compile(grid?: Grid): WebAssembly.Module {
    const start = performance.now();
    const [fixed, unrolls] = [{ ...grid?.fixed, ...TRANSPARENT }, grid !== undefined];
    const bytes = translate(this.source, { ...this.#translation, ...grid, fixed, unrolls });
    const module = new WebAssembly.Module(bytes);
    this.#onCompile(performance.now() - start);
    return module;
  }
}
