/** The WGSL types of random kernels, and the ways into their parts. */
import { integer, type Random } from '../../../src/study/random.ts';
import { pick } from '../../random/draws.ts';

export type Scalar = 'i32' | 'u32' | 'f32' | 'bool';
export type Numeric = { readonly name: string; readonly scalar: Scalar; readonly count: number };
export type Type =
  | Numeric
  | { readonly name: string; readonly element: Type; readonly count: number }
  | { readonly name: string; readonly members: readonly Type[] };

/** Those that a buffer can hold. */
export const STORED: readonly Scalar[] = ['i32', 'u32', 'f32'];
export const SCALARS: readonly Scalar[] = [...STORED, 'bool'];

export function numeric(scalar: Scalar, count = 1): Numeric {
  const vector = scalar === 'bool' ? `vec${count}<bool>` : `vec${count}${scalar[0]}`;
  return { name: count === 1 ? scalar : vector, scalar, count };
}

export function arrayOf(element: Type, count: number): Type {
  return { name: `array<${element.name}, ${count}>`, element, count };
}

export function drawNumeric(random: Random, scalars = SCALARS): Numeric {
  return numeric(pick(random, scalars), pick(random, [1, 1, 1, 2, 3, 4, 4]));
}

/** Its members are numbers, vectors and some of `others`. */
export function drawStruct(random: Random, name: string, scalars: readonly Scalar[], others: readonly Type[]): Type {
  const member = (): Type => (random() < 0.3 ? pick(random, others) : drawNumeric(random, scalars));
  return { name, members: Array.from({ length: integer(random, 2, 5) }, member) };
}

export function declarationOf(struct: Type): string {
  const members = 'members' in struct ? struct.members : [];
  return `struct ${struct.name} { ${members.map(({ name }, at) => `m${at}: ${name}`).join(', ')} }`;
}

/** Something with a name, or a part of it. */
export interface Path {
  readonly type: Type;
  /** `index` writes an index below a count. */
  text(index: (count: number) => string): string;
  readonly isWritable: boolean;
}

export interface Variable {
  readonly text: string;
  readonly type: Type;
  /** In `memory`, a vector may be written only as a whole. */
  readonly kept: 'value' | 'variable' | 'memory';
}

/** The variable, and all its parts. */
export function pathsOf({ text, type, kept }: Variable): Path[] {
  function from(whole: Path): Path[] {
    const { type } = whole;
    const part = (type: Type, step: Path['text'], isWritable = whole.isWritable): Path[] =>
      from({ type, isWritable, text: (index) => whole.text(index) + step(index) });
    if ('members' in type) return [whole, ...type.members.flatMap((member, at) => part(member, () => `.m${at}`))];
    const indexed: Path['text'] = (index) => `[${index(type.count)}]`;
    if ('element' in type) return [whole, ...part(type.element, indexed)];
    return [whole, ...(type.count > 1 ? part(numeric(type.scalar), indexed, kept === 'variable') : [])];
  }
  return from({ type, isWritable: kept !== 'value', text: () => text });
}
