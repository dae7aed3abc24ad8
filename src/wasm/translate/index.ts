/**
 * Translates a WGSL kernel to a WebAssembly module with SIMD.
 *
 * A workgroup is one invocation: the constant that `@workgroup_size` names is set to 1. So a barrier has nothing to wait
 * for, and a run that a GPU interleaves with those of its neighbours is contiguous.
 *
 * The module exports `run(table, first, end, scratch)`, which runs the workgroups from `first` up to `end`. At `table` lie
 * the number of workgroups and then the address and the size of each binding. `scratch` is the calling thread's own.
 * Nothing checks the bounds of a buffer unless the module is `checked`.
 */
import { Arithmetic } from './arithmetic.ts';
import { Control } from './control.ts';
import { emit } from './emit.ts';
import { Evaluator } from './evaluate.ts';
import { Graph, type Node } from './graph.ts';
import { WorkgroupLoops } from './launch.ts';
import { moduleOf, PARAMETERS } from './opcodes.ts';
import { parse } from './parse.ts';
import { declareVariable, MemoryPlace, type FixedWords, type Machine, type Place, type Region } from './places.ts';
import { untranslatable, type Declaration, type Field, type Module, type Name } from './syntax.ts';
import { layoutOf } from './types.ts';
import { scalarValue, Values, type Value } from './values.ts';

export { LOWEST_ADDRESS } from './address.ts';
export { Access, type FixedWords } from './places.ts';

export const SCRATCH_BYTES = 4096;
/** The first of them take the stores that pin values in emit.ts. */
const PIN_BYTES = 16;

/** WGSL's functions that are easier to state in WGSL. */
const PRELUDE = `
fn workgroupBarrier() {}
fn atomicMax(word: ptr<storage, atomic<u32>>, value: u32) -> u32 {
  var old = atomicLoad(word);
  while old < value && atomicSwapIfEqual(word, old, value) != old { old = atomicLoad(word); }
  return old;
}`;

export interface Source {
  readonly module: Module;
  /** In the order of the table. */
  readonly bindings: readonly {
    readonly name: string;
    readonly binding: number;
    readonly isUniform: boolean;
    readonly isWritable: boolean;
  }[];
}

export interface Translation {
  readonly label: string;
  /** The values of boolean overrides. */
  readonly constants?: Readonly<Record<string, number>>;
  /** The words of uniforms, by name. The module is then good for those alone. */
  readonly fixed?: Readonly<Record<string, FixedWords>>;
  /** The number of workgroups, if the module is to serve that alone. */
  readonly groups?: number;
  /** Whether short loops are written out. That repays its time only on a large grid. */
  readonly unrolls?: boolean;
  /** Whether the memory is shared between threads. */
  readonly shared?: boolean;
  /** Each access calls `host.check(access, slot, offset, size, invocation)`, which returns the offset to use. */
  readonly checked?: boolean;
}

export function readSource(code: string): Source {
  const module = parse(code + PRELUDE);
  const bindings = [...module.values()].flatMap((global) => {
    if (global.kind !== 'var' || global.attributes.binding?.kind !== 'literal') return [];
    const [space, access] = global.space;
    const binding = parseInt(global.attributes.binding.text);
    return { name: global.name, binding, isUniform: space === 'uniform', isWritable: access === 'read_write' };
  });
  return { module, bindings };
}

class KernelBuilder {
  readonly graph = new Graph();
  readonly #math = new Arithmetic(this.graph);
  readonly #values = new Values(this.#math);
  readonly #parameters = PARAMETERS.map((_, at) => this.graph.fresh('parameter', 'u32', false, [], at));
  readonly #source: Source;
  readonly #translation: Translation;
  readonly #machine: Machine;
  readonly #evaluator: Evaluator;
  #group!: Node;
  #scratchUsed = 0;

  constructor(source: Source, translation: Translation) {
    this.#source = source;
    this.#translation = translation;
    const check: Machine['check'] = (access, slot, offset, size) => {
      const args = [this.#math.u32(access), this.#math.u32(slot), offset, this.#math.u32(size), this.#group];
      return this.graph.node('check', 'u32', false, args, 0, true);
    };
    this.#machine = {
      math: this.#math,
      values: this.#values,
      control: new Control(this.graph),
      check: translation.checked ? check : undefined,
    };
    this.#evaluator = new Evaluator(source.module, this.#machine, translation.unrolls ?? false);
  }

  #parameter(name: (typeof PARAMETERS)[number]): Node {
    return this.#parameters[PARAMETERS.indexOf(name)];
  }

  #tableWord(word: number): Node {
    return this.graph.node('read', 'u32', false, [this.#parameter('table')], 4 * word);
  }

  build(): void {
    const math = this.#math;
    const { names } = this.#evaluator.globals;
    const main = this.#source.module.get('main');
    if (main?.kind !== 'fn') throw untranslatable('a kernel without the function main');
    const size = main.attributes.workgroup_size;
    if (size?.kind === 'name') names.set(size.name, scalarValue(this.#math.u32(1)));
    else if (size?.kind !== 'literal' || parseInt(size.text) !== 1) throw untranslatable('a workgroup of a fixed size');
    for (const [name, value] of Object.entries(this.#translation.constants ?? {})) {
      names.set(name, scalarValue(math.constant('bool', Number(value !== 0))));
    }

    const loops = new WorkgroupLoops(this.#machine, (group) => {
      [this.#group, this.#scratchUsed] = [group, PIN_BYTES];
      for (const global of this.#source.module.values()) {
        if (global.kind === 'var') names.set(global.name, this.#declare(global));
      }
      this.#evaluator.inline(
        main,
        main.parameters.map((parameter) => this.#input(parameter)),
      );
    });
    loops.run(this.#parameter('first'), this.#parameter('end'), this.#translation.groups);
  }

  #declare({ name, type: typeName, value, space: [space, access] }: Declaration): Place {
    if (value || !typeName) throw untranslatable(`the initial value of ${name}`);
    const type = this.#evaluator.types.named(typeName);
    const slot = this.#source.bindings.findIndex((binding) => binding.name === name);
    if (slot >= 0) {
      const region: Region = {
        space: space === 'uniform' ? space : access === 'read_write' ? access : 'read',
        base: this.#tableWord(1 + 2 * slot),
        bytes: this.#tableWord(2 + 2 * slot),
        ...{ slot, fixed: this.#translation.fixed?.[name], loads: new Map() },
      };
      return new MemoryPlace(this.#machine, region, type);
    }
    if (type.kind !== 'array') return declareVariable(this.#machine, this.#values.zero(type));
    const base = this.#math.binary('add', this.#parameter('scratch'), this.#math.u32(this.#scratchUsed));
    const bytes = layoutOf(type).size;
    if ((this.#scratchUsed += bytes) > SCRATCH_BYTES) throw untranslatable(`more than ${SCRATCH_BYTES} private bytes`);
    const place = new MemoryPlace(
      this.#machine,
      { space: 'private', slot, base, bytes: this.#math.u32(bytes), loads: new Map() },
      type,
    );
    place.store(this.#values.zero(type));
    return place;
  }

  #input({ type, attributes }: Field): Value {
    const values = this.#values;
    const struct = this.#source.module.get(type.name);
    if (struct?.kind === 'struct') {
      return values.construct(
        this.#evaluator.types.named(type),
        struct.members.map((member) => this.#input(member)),
      );
    }
    const [zero, one] = [this.#math.u32(0), this.#math.u32(1)];
    const { name } = attributes.builtin as Name;
    if (name === 'workgroup_id') return values.vector([this.#group, zero, zero]);
    if (name === 'num_workgroups') return values.vector([this.#tableWord(0), one, one]);
    if (name === 'local_invocation_index') return scalarValue(zero);
    throw untranslatable(`the input ${name}`);
  }
}

export function translate(source: Source, translation: Translation): Uint8Array<ArrayBuffer> {
  const kernel = new KernelBuilder(source, translation);
  kernel.build();
  return moduleOf(emit(kernel.graph.root), translation);
}
