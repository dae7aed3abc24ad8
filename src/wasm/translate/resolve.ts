/** The types that names stand for. */
import { untranslatable, type Expression, type Module, type Name } from './syntax.ts';
import { numeric, type Scalar, type Type } from './types.ts';
import { commonScalar, type Value } from './values.ts';

const SUFFIXES: Record<string, Scalar | undefined> = { f: 'f32', u: 'u32', i: 'i32' };

export class TypeNames {
  readonly #module: Module;
  readonly #countOf: (expression: Expression) => number;
  readonly #known = new Map<string, Type>();

  constructor(module: Module, countOf: (expression: Expression) => number) {
    this.#module = module;
    this.#countOf = countOf;
  }

  /** `args` are those of a constructor, from which `vec4` or `array` infers the rest. */
  named(name: Name, args: readonly Value[] = []): Type {
    const isWhole = name.template.length === 0 && !/^(vec\d|array)$/.test(name.name);
    if (!isWhole) return this.#resolve(name, args);
    if (!this.#known.has(name.name)) this.#known.set(name.name, this.#resolve(name, args));
    return this.#known.get(name.name)!;
  }

  #resolve({ name, template }: Name, args: readonly Value[]): Type {
    const declared = this.#module.get(name);
    if (declared?.kind === 'alias') return this.named(declared.type);
    if (declared?.kind === 'struct') {
      const { members } = declared;
      return {
        kind: 'struct',
        names: members.map(({ name }) => name),
        members: members.map(({ type }) => this.named(type)),
      };
    }
    if (/^([fui]32|bool)$/.test(name)) return numeric(name as Scalar);
    const inner = template.length > 0 ? this.named(template[0] as Name) : undefined;
    if (name === 'atomic' && inner) return inner;
    if (name === 'array') {
      return {
        kind: 'array',
        element: inner ?? elementType(args),
        count: template[1] ? this.#countOf(template[1]) : args.length,
      };
    }
    const [, columns, rows, suffix] = /^(?:vec|mat(\d)x)(\d)([fui]?)$/.exec(name) ?? [];
    if (!rows) throw untranslatable(`the type or function ${name}`);
    const vector = numeric(SUFFIXES[suffix] ?? (inner?.kind === 'scalar' ? inner.scalar : commonScalar(args)), +rows);
    return columns ? { kind: 'array', element: vector, count: +columns } : vector;
  }
}

/** Of an array that is given by its elements alone. */
function elementType(elements: readonly Value[]): Type {
  const { type } = elements[0];
  if (!('scalar' in type)) return type;
  const common = commonScalar(elements);
  return numeric(
    common === 'int' ? 'i32' : common === 'float' ? 'f32' : common,
    type.kind === 'vector' ? type.count : 1,
  );
}
