/** WGSL's types, how they lie in memory, and how many registers they take. */

/** `int` and `float` are the abstract types of literals. `f64` arises only in float64.ts. */
export type Scalar = 'f32' | 'f64' | 'u32' | 'i32' | 'bool' | 'int' | 'float';

export type Type =
  | { readonly kind: 'scalar'; readonly scalar: Scalar }
  | { readonly kind: 'vector'; readonly scalar: Scalar; readonly count: number }
  /** A matrix is an array of its columns. `count` is 0 where the buffer's size gives it. */
  | { readonly kind: 'array'; readonly element: Type; readonly count: number }
  | { readonly kind: 'struct'; readonly names: readonly string[]; readonly members: readonly Type[] };

export type Numeric = Extract<Type, { scalar: Scalar }>;

const numerics: Record<Scalar, Numeric[]> = { f32: [], f64: [], u32: [], i32: [], bool: [], int: [], float: [] };

/** Each exists once. */
export function numeric(scalar: Scalar, count = 1): Numeric {
  return (numerics[scalar][count] ??= count === 1 ? { kind: 'scalar', scalar } : { kind: 'vector', scalar, count });
}

export function isAbstract(scalar: Scalar): boolean {
  return scalar === 'int' || scalar === 'float';
}

/** A vec4 fills one SIMD register. Shorter vectors are kept as scalars, whose unused parts then cost nothing. */
export function isQuad(type: Type): boolean {
  return type.kind === 'vector' && type.count === 4;
}

export function countOf(type: Type): number {
  return type.kind === 'scalar' ? 1 : type.kind === 'struct' ? type.members.length : type.count;
}

export function elementOf(type: Type, index = 0): Type {
  return type.kind === 'struct' ? type.members[index] : type.kind === 'array' ? type.element : numeric(type.scalar);
}

function roundUp(bytes: number, alignment: number): number {
  return Math.ceil(bytes / alignment) * alignment;
}

/** What one register holds, and where that lies in memory. */
export interface Register {
  readonly scalar: Scalar;
  readonly quad: boolean;
  readonly offset: number;
}

interface Layout {
  readonly size: number;
  readonly alignment: number;
  /** Of the members or elements, in bytes and in registers. */
  readonly starts: readonly { readonly offset: number; readonly register: number }[];
  readonly registers: readonly Register[];
}

function computeLayout(type: Type): Layout {
  if (type.kind === 'scalar') {
    return { size: 4, alignment: 4, starts: [], registers: [{ scalar: type.scalar, quad: false, offset: 0 }] };
  }
  const [starts, registers]: [Layout['starts'][number][], Register[]] = [[], []];
  let [size, alignment] = [0, type.kind === 'array' ? layoutOf(type.element).alignment : 4];
  for (let index = 0; index < countOf(type); index++) {
    const part = layoutOf(elementOf(type, index));
    const offset = roundUp(size, part.alignment);
    starts.push({ offset, register: registers.length });
    for (const register of part.registers) registers.push({ ...register, offset: offset + register.offset });
    [size, alignment] = [offset + part.size, Math.max(alignment, part.alignment)];
  }
  if (type.kind !== 'vector') return { size: roundUp(size, alignment), alignment, starts, registers };
  const whole = isQuad(type) ? [{ scalar: type.scalar, quad: true, offset: 0 }] : registers;
  return { size, alignment: size === 8 ? 8 : 16, starts, registers: whole };
}

const layouts = new WeakMap<Type, Layout>();

export function layoutOf(type: Type): Layout {
  let layout = layouts.get(type);
  if (!layout) layouts.set(type, (layout = computeLayout(type)));
  return layout;
}

/** The bytes from one element of an array or vector to the next. */
export function strideOf(type: Type): number {
  const { size, alignment } = layoutOf(elementOf(type));
  return roundUp(size, alignment);
}
