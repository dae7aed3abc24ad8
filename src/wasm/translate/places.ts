/** What can be read and assigned to: variables in registers, and variables in memory. */
import { addressOf } from './address.ts';
import type { Arithmetic } from './arithmetic.ts';
import type { Control } from './control.ts';
import type { Node } from './graph.ts';
import { untranslatable } from './syntax.ts';
import { countOf, elementOf, isQuad, layoutOf, strideOf, type Register, type Type } from './types.ts';
import { scalarValue, type Value, type Values } from './values.ts';

export interface Place {
  readonly type: Type;
  load(): Value;
  store(value: Value): void;
  /** A member or an element. */
  at(index: Node): Place;
}

/** What a kernel in checking mode tells the host. `index` is not of memory, but into an array of a known length. */
export const Access = { read: 0, write: 1, atomic: 2, index: 3 } as const;

/** What a kernel's code is built with. */
export interface Machine {
  readonly math: Arithmetic;
  readonly values: Values;
  readonly control: Control;
  /** In checking mode: reports an access, and gives an offset at which it is safe. */
  readonly check?: (access: number, slot: number, offset: Node, size: number) => Node;
}

export function checkIndex({ math, check }: Machine, type: Type, index: Node): void {
  const count = countOf(type);
  if (!check || count === 0 || (index.op === 'const' && index.value >>> 0 < count)) return;
  math.graph.effect('keep', 'u32', false, [check(Access.index, 0, index, count)]);
}

/** A lane, or an element whose index is not known: it is read and written through the whole. */
function elementPlace(values: Values, whole: Place, index: Node): Place {
  const place: Place = {
    type: elementOf(whole.type, index.value),
    load: () => values.element(whole.load(), index),
    store: (element) => whole.store(values.withElement(whole.load(), index, element)),
    at: (inner) => elementPlace(values, place, inner),
  };
  return place;
}

/** A variable in registers, or a part of one, as a range of the stack of cells. */
export class CellPlace implements Place {
  readonly type: Type;
  readonly first: number;
  readonly end: number;
  readonly #machine: Machine;

  constructor(machine: Machine, type: Type, first: number) {
    this.type = type;
    this.first = first;
    this.end = first + layoutOf(type).registers.length;
    this.#machine = machine;
  }

  load(): Value {
    return { type: this.type, registers: this.#machine.control.cells.slice(this.first, this.end) };
  }

  store({ registers }: Value): void {
    for (let at = 0; at < registers.length; at++) this.#machine.control.cells[this.first + at] = registers[at];
  }

  at(index: Node): Place {
    const { type } = this;
    const start = index.op === 'const' && !isQuad(type) && layoutOf(type).starts[index.value];
    if (!start) return elementPlace(this.#machine.values, this, index);
    return new CellPlace(this.#machine, elementOf(type, index.value), this.first + start.register);
  }
}

/** It lasts until the stack of cells is cut back. */
export function declareVariable(machine: Machine, { type, registers }: Value): Place {
  return new CellPlace(machine, type, machine.control.cells.push(...registers) - registers.length);
}

/** Those words of a uniform that are known while translating. */
export type FixedWords = ArrayLike<number | undefined>;

export interface Region {
  readonly space: 'uniform' | 'read' | 'read_write' | 'private';
  /** Its place among the kernel's bindings. */
  readonly slot: number;
  readonly base: Node;
  readonly bytes: Node;
  readonly fixed?: FixedWords;
  /** What has been read since the last store. */
  readonly loads: Map<string, Node>;
}

export class MemoryPlace implements Place {
  readonly type: Type;
  readonly #machine: Machine;
  readonly #region: Region;
  readonly #offset: Node;
  readonly #isComponent: boolean;

  constructor(machine: Machine, region: Region, type: Type, offset?: Node, isComponent = false) {
    this.type = type;
    this.#machine = machine;
    this.#region = region;
    this.#offset = offset ?? machine.math.u32(0);
    this.#isComponent = isComponent;
  }

  at(index: Node): Place {
    const { type } = this;
    const { math } = this.#machine;
    const step =
      type.kind === 'struct'
        ? math.u32(layoutOf(type).starts[index.value].offset)
        : math.binary('mul', math.convert(index, 'u32'), math.u32(strideOf(type)));
    const offset = math.binary('add', this.#offset, step);
    return new MemoryPlace(this.#machine, this.#region, elementOf(type, index.value), offset, type.kind === 'vector');
  }

  get isConstant(): boolean {
    return this.#region.space === 'uniform' || this.#region.space === 'read';
  }

  /** The number of elements that fit the rest of the buffer. */
  get length(): Value {
    const { math } = this.#machine;
    const bytes = math.binary('sub', this.#region.bytes, this.#offset);
    return scalarValue(math.binary('div', bytes, math.u32(strideOf(this.type))));
  }

  #address(access: number, { offset, quad }: Register): [Node, number] {
    const { math, check } = this.#machine;
    const { space, slot, base } = this.#region;
    const within = math.binary('add', this.#offset, math.u32(offset));
    const isChecked = check && (space === 'read' || space === 'read_write');
    return addressOf(math, base, isChecked ? check(access, slot, within, quad ? 16 : 4) : within);
  }

  #loadRegister(register: Register): Node {
    const { math, control } = this.#machine;
    const { space, fixed, loads } = this.#region;
    const { scalar, quad } = register;
    const isKnown = this.#offset.op === 'const';
    if (fixed && isKnown) {
      const words = (quad ? [0, 1, 2, 3] : [0]).map((lane) => fixed[(this.#offset.value + register.offset) / 4 + lane]);
      const lanes = words.flatMap((word) => (word === undefined ? [] : math.bitcast(math.u32(word), scalar)));
      if (lanes.length === words.length) return quad ? math.pack(lanes) : lanes[0];
    }
    const [address, offset] = this.#address(Access.read, register);
    // What no kernel writes can be read at any later time, but only a uniform's member is safe to read ahead of a guard.
    if (this.isConstant) {
      return math.graph.node('read', scalar, quad, [address], offset, space === 'read' || !isKnown);
    }
    const key = `${address.id}+${offset} ${scalar} ${quad} ${control.loopsBegun}`;
    if (!loads.get(key)?.home.isOpen) loads.set(key, math.graph.effect('load', scalar, quad, [address], offset));
    return loads.get(key)!;
  }

  load(): Value {
    const { type } = this;
    if (this.#isComponent && type.kind === 'scalar' && type.scalar === 'bool') {
      // In a quad, true has all its bits set.
      const word = this.#loadRegister({ scalar: 'u32', quad: false, offset: 0 });
      return scalarValue(this.#machine.math.convert(word, 'bool'));
    }
    return { type, registers: layoutOf(type).registers.map((register) => this.#loadRegister(register)) };
  }

  store({ registers }: Value): void {
    if (this.#isComponent)
      throw untranslatable('a store to one component in memory, which on a GPU may write them all');
    layoutOf(this.type).registers.forEach((register, at) => {
      const [address, offset] = this.#address(Access.write, register);
      this.#machine.math.graph.effect('store', register.scalar, register.quad, [address, registers[at]], offset);
    });
    this.#region.loads.clear();
  }

  atomically(op: string, operands: readonly Value[]): Value {
    const { math, values } = this.#machine;
    const [register] = layoutOf(this.type).registers;
    const [address, offset] = this.#address(Access.atomic, register);
    const args = operands.map((operand) => values.concrete(operand, this.type).registers[0]);
    return scalarValue(math.graph.effect(op, register.scalar, false, [address, ...args], offset));
  }
}
