/**
 * Assembles a kernel from files of WGSL. A file names others in `// #use` lines: `#use name(field)` takes a copy of a
 * file with FIELD replaced, and `#use medium` takes the one that the caller chooses.
 */
import { shaders as coreShaders, type ShaderName } from './shaders.generated.ts';

export type { ShaderName };

export type UniformMember = readonly [type: 'f32' | 'u32' | 'i32', offset: number, name: string];

export type Binding = { readonly name: string; readonly binding: number } & (
  | { readonly type: 'storage' | 'read-only-storage' }
  | { readonly type: 'uniform'; readonly size: number; readonly members: readonly UniformMember[] }
);

/** Its code; what it uses, with spaces between; and the size and the members of each uniform that it declares. */
export type ShaderSource = readonly [code: string, uses: string, layouts: Readonly<Record<string, Layout>>];
type Layout = readonly [size: number, ...members: UniformMember[]];

export interface Shader {
  readonly code: string;
  readonly bindings: readonly Binding[];
  /** The overrides that its entry point reaches, all of them booleans. */
  readonly flags: readonly string[];
  /** Absent if the kernel does not depend on one. */
  readonly medium: ShaderName | undefined;
}

export type ShaderSources = Readonly<Partial<Record<ShaderName, ShaderSource>>>;

const registered: ShaderSources = { ...coreShaders };

/**
 * Adds the shaders of a subpath, from the shaders.generated.ts in its folder. Call it from the function that needs them:
 * a bundler may drop a call at the top of a module, since the package declares no side effects.
 */
export function registerShaders(more: ShaderSources): void {
  Object.assign(registered, more);
}

function bindingsOf(code: string, layouts: Record<string, Layout>): Binding[] {
  return Array.from(code.matchAll(/@binding\((\d+)\)var<(.*?)>(\w+)/g), ([, number, space, name]): Binding => {
    const binding = Number(number);
    if (space !== 'uniform') return { name, binding, type: space === 'storage' ? 'read-only-storage' : 'storage' };
    const [size, ...members] = layouts[name];
    return { name, binding, type: 'uniform', size, members };
  });
}

/** Safari fails a pipeline that is given an override which its entry point does not reach (WebKit bug 317110). */
function flagsOf(code: string): string[] {
  const functions = code.replace(/override \w+/g, '').split(/\bfn /);
  const reached = new Set(['main']);
  for (const name of reached) {
    const text = functions.find((text) => text.startsWith(`${name}(`));
    text?.match(/\w+(?=\()|\b[A-Z_]+\b/g)!.forEach((word) => reached.add(word));
  }
  return [...reached].filter((name) => code.includes(`override ${name}=`)).sort();
}

const assembled = new Map<string, Shader>();

export function assembleShader(kernel: ShaderName, medium: ShaderName | undefined): Shader {
  const key = `${kernel} ${medium}`;
  const known = assembled.get(key);
  if (known) return known;

  const included = new Map<string, string>();
  const layouts: Record<string, Layout> = {};
  const include = (use: string): void => {
    if (included.has(use)) return;
    const [name, field] = use.split(/[()]/);
    const source = registered[name === 'medium' && medium ? medium : (name as ShaderName)];
    if (!source) throw new Error(`The shader ${name} has not been registered.`);
    const [code, uses, ownLayouts] = source;
    uses.match(/\S+/g)?.forEach(include);
    included.set(use, code.replaceAll('FIELD', field));
    Object.assign(layouts, ownLayouts);
  };
  include(kernel);

  const code = [...included.values()].join('\n');
  const shader = {
    medium: included.has('medium') ? medium : undefined,
    code,
    bindings: bindingsOf(code, layouts),
    flags: flagsOf(code),
  };
  assembled.set(key, shader);
  return shader;
}
