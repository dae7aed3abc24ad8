/**
 * Assembles a kernel from pieces of WGSL. A piece names others in `// #use` lines: `#use name(field)` takes a copy of a
 * piece with FIELD replaced, and `#use medium` takes the one that the caller chooses.
 */
import { pieces as corePieces, type PieceName } from './shaders.generated.ts';

export type { PieceName };

export type UniformMember = readonly [type: 'f32' | 'u32' | 'i32', offset: number, name: string];

export type Binding = { readonly name: string; readonly binding: number } & (
  | { readonly type: 'storage' | 'read-only-storage' }
  | { readonly type: 'uniform'; readonly size: number; readonly members: readonly UniformMember[] }
);

interface Code {
  readonly code: string;
  readonly bindings: readonly Binding[];
  /** Its `override` declarations, all of them booleans. */
  readonly flags: readonly string[];
}

export interface Piece extends Code {
  readonly uses: readonly string[];
}

export interface Shader extends Code {
  /** Absent if the kernel does not depend on one. */
  readonly medium: PieceName | undefined;
}

export type Pieces = Readonly<Partial<Record<PieceName, Piece>>>;

const pieces: Pieces = { ...corePieces };

/**
 * Adds the pieces of a subpath, from the shaders.generated.ts in its folder. Call it from the function that needs them:
 * a bundler may drop a call at the top of a module, since the package declares no side effects.
 */
export function registerShaders(more: Pieces): void {
  Object.assign(pieces, more);
}

const assembled = new Map<string, Shader>();

export function assembleShader(kernel: PieceName, medium: PieceName | undefined): Shader {
  const key = `${kernel} ${medium}`;
  const known = assembled.get(key);
  if (known) return known;

  const included = new Map<string, Code>();
  const include = (use: string): void => {
    if (included.has(use)) return;
    const [name, field] = use.split(/[()]/);
    const piece = pieces[name === 'medium' && medium ? medium : (name as PieceName)];
    if (!piece) throw new Error(`The shader ${name} has not been registered.`);
    piece.uses.forEach(include);
    included.set(use, field ? { ...piece, code: piece.code.replaceAll('FIELD', field) } : piece);
  };
  include(kernel);

  const parts = [...included.values()];
  const shader = {
    medium: included.has('medium') ? medium : undefined,
    code: parts.map((part) => part.code).join('\n'),
    bindings: parts.flatMap((part) => part.bindings),
    flags: parts.flatMap((part) => part.flags),
  };
  assembled.set(key, shader);
  return shader;
}
