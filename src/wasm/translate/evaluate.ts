/** Runs WGSL on registers in place of numbers. What is left is the graph: every call inlined, every constant folded. */
import { constantOf } from './arithmetic.ts';
import { builtins } from './builtins.ts';
import type { Label } from './control.ts';
import type { Node } from './graph.ts';
import { CellPlace, checkIndex, declareVariable, MemoryPlace, type Machine, type Place } from './places.ts';
import { TypeNames } from './resolve.ts';
import { assignedIn, returnsEarly, untranslatable } from './syntax.ts';
import type { Expression, FunctionDeclaration, Loop, Module, Name, Statement } from './syntax.ts';
import type { Type } from './types.ts';
import { numericType, scalarValue, type Value } from './values.ts';

/** A pointer is the place that it points to. */
export type Operand = Value | Place;

interface Scope {
  readonly names: Map<string, Operand>;
  readonly outer?: Scope;
  /** Where `return`, `break` and `continue` lead. */
  readonly exits: { readonly return?: Label; readonly break?: Label; readonly continue?: Label };
  readonly result?: Place;
}

/** A loop of at most this many passes is written out, so that what depends on its counter is known. */
const LONGEST_UNROLLED = 8;
/** At most this many of those passes may have a condition that is not known while translating. */
const MOST_DOUBTFUL = 2;
const NOTHING: Type = { kind: 'struct', names: [], members: [] };
const UNARY = { '-': 'neg', '!': 'not', '~': 'not' } as const;
const ATOMICS = /^atomic(Load|Store|Add|Or|SwapIfEqual)$/;

function isPlace(operand: Operand): operand is Place {
  return 'load' in operand;
}

export class Evaluator {
  /** The module's constants and variables. Constants are added when first used. */
  readonly globals: Scope = { names: new Map(), exits: {} };
  readonly types: TypeNames;
  readonly #module: Module;
  readonly #machine: Machine;
  readonly #unrolls: boolean;
  /** What functions without effects have returned, by their arguments. */
  readonly #results = new Map<string, Value>();
  /** Counts the uses of module variables that can change. */
  #stateUses = 0;
  readonly #changing = new Map<Loop, Set<number>>();

  /** Unrolling makes faster code, but much more of it. */
  constructor(module: Module, machine: Machine, unrolls: boolean) {
    this.#unrolls = unrolls;
    this.#module = module;
    this.types = new TypeNames(module, (count) => this.value(count, this.globals).registers[0].value);
    this.#machine = machine;
  }

  #find(name: string, scope: Scope): Operand | undefined {
    for (let within: Scope | undefined = scope; within; within = within.outer) {
      const found = within.names.get(name);
      if (!found) continue;
      if (!within.outer && isPlace(found) && !(found instanceof MemoryPlace && found.isConstant)) this.#stateUses++;
      return found;
    }
  }

  #lookUp(name: string, scope: Scope): Operand {
    const found = this.#find(name, scope);
    if (found) return found;
    const declared = this.#module.get(name);
    if (declared?.kind !== 'const' && declared?.kind !== 'override') throw untranslatable(`the name ${name}`);
    this.#run(declared, this.globals);
    return this.globals.names.get(name)!;
  }

  value(expression: Expression, scope: Scope): Value {
    const operand = this.#evaluate(expression, scope);
    return isPlace(operand) ? operand.load() : operand;
  }

  #condition(expression: Expression, scope: Scope): Node {
    return this.value(expression, scope).registers[0];
  }

  #evaluate(expression: Expression, scope: Scope): Operand {
    const { values } = this.#machine;
    switch (expression.kind) {
      case 'literal':
        return values.literal(expression.text);
      case 'name':
        return this.#lookUp(expression.name, scope);
      case 'call':
        return this.#call(expression.callee, expression.args, scope);
      case 'member':
        return this.#member(this.#evaluate(expression.base, scope), expression.member);
      case 'index': {
        const base = this.#evaluate(expression.base, scope);
        const [index] = values.concrete(this.value(expression.index, scope)).registers;
        checkIndex(this.#machine, base.type, index);
        return isPlace(base) ? base.at(index) : values.element(base, index);
      }
      case 'unary': {
        const op = UNARY[expression.operator as keyof typeof UNARY];
        if (!op) return this.#evaluate(expression.operand, scope);
        return values.map([this.value(expression.operand, scope)], (node) => values.math.unary(op, node));
      }
      case 'binary': {
        const { operator, right } = expression;
        const left = this.value(expression.left, scope);
        if (operator === '&&' || operator === '||') return this.#shortCircuit(operator[0], left, right, scope);
        return values.operate(operator, left, this.value(right, scope));
      }
    }
  }

  #member(base: Operand, member: string): Operand {
    const { values } = this.#machine;
    const { type } = base;
    const indices =
      type.kind === 'struct' ? [type.names.indexOf(member)] : [...member].map((axis) => 'xyzw'.indexOf(axis));
    if (indices.includes(-1)) throw untranslatable(`the member ${member}`);
    if (indices.length === 1) {
      return isPlace(base) ? base.at(values.math.u32(indices[0])) : values.part(base, indices[0]);
    }
    const components = values.components(isPlace(base) ? base.load() : base);
    return values.vector(indices.map((index) => components[index]));
  }

  /** The right side needs a branch only if it has an effect or reads an array. */
  #shortCircuit(operator: string, left: Value, right: Expression, scope: Scope): Value {
    const { values, control } = this.#machine;
    const goesOn = operator === '&' ? left.registers[0] : values.math.unary('not', left.registers[0]);
    const known = constantOf(goesOn);
    if (known !== undefined) return known ? this.value(right, scope) : left;
    let tried = left;
    const isPure = control.trial(() => (tried = this.value(right, scope)));
    if (isPure && tried.registers[0].home.isOpen) return values.operate(operator, left, tried);
    const result = declareVariable(this.#machine, left);
    control.branch(goesOn, () => result.store(this.value(right, scope)));
    return scalarValue(control.cells.pop()!);
  }

  #call(callee: Name, given: readonly Expression[], scope: Scope): Value {
    const { values } = this.#machine;
    const { name } = callee;
    const declared = this.#module.get(name);
    if (declared?.kind === 'fn') {
      const args = declared.parameters.map(({ type }, at) =>
        type.name === 'ptr'
          ? this.#evaluate(given[at], scope)
          : values.concrete(this.value(given[at], scope), this.types.named(type)),
      );
      return this.#callFunction(name, declared, args);
    }
    if (name === 'arrayLength' || ATOMICS.test(name)) {
      const place = this.#evaluate(given[0], scope);
      if (!(place instanceof MemoryPlace)) throw untranslatable(`${name} outside a storage buffer`);
      const operands = given.slice(1).map((operand) => this.value(operand, scope));
      return name === 'arrayLength' ? place.length : place.atomically(name, operands);
    }
    const args = given.map((arg) => this.value(arg, scope));
    if (name === 'bitcast') {
      const { scalar } = numericType(values.zero(this.types.named(callee.template[0] as Name)));
      return values.map([values.concrete(args[0])], (node) => values.math.bitcast(node, scalar));
    }
    if (Object.hasOwn(builtins, name)) return builtins[name]!(values, args);
    return values.construct(this.types.named(callee, args), args);
  }

  /** A function that neither has an effect nor sees one gives the same nodes again, and need not be run again. */
  #callFunction(name: string, declared: FunctionDeclaration, args: readonly Operand[]): Value {
    if (args.some(isPlace)) return this.inline(declared, args);
    let key = name;
    for (const { registers } of args as Value[])
      for (let at = 0; at < registers.length; at++) key += ` ${registers[at].id}`;
    const known = this.#results.get(key);
    if (known?.registers.every(({ home }) => home.isOpen)) return known;
    const { steps } = this.#machine.math.graph.block;
    const [stepCount, stateUses] = [steps.length, this.#stateUses];
    const result = this.inline(declared, args);
    if (steps.length === stepCount && this.#stateUses === stateUses) this.#results.set(key, result);
    return result;
  }

  inline({ parameters, result: typeName, body }: FunctionDeclaration, args: readonly Operand[]): Value {
    const { values, control } = this.#machine;
    const height = control.cells.length;
    const type = typeName ? this.types.named(typeName) : NOTHING;
    const result = declareVariable(this.#machine, values.zero(type));
    const names = new Map<string, Operand>();
    for (let at = 0; at < args.length; at++) names.set(parameters[at].name, args[at]);
    const run = (end?: Label): void => this.#run(body, { names, outer: this.globals, exits: { return: end }, result });
    if (returnsEarly(body)) control.region(run);
    else run();
    const returned = result.load();
    control.cells.length = height;
    return returned;
  }

  #run(statement: Statement, scope: Scope): void {
    const { values, control } = this.#machine;
    if (!control.reachable) return;
    switch (statement.kind) {
      case 'block': {
        const [inner, height] = [
          { names: new Map(), outer: scope, exits: scope.exits, result: scope.result },
          control.cells.length,
        ];
        for (const each of statement.body) this.#run(each, inner);
        control.cells.length = height;
        return;
      }
      case 'evaluate':
        return void this.#evaluate(statement.value, scope);
      case 'assign': {
        const { operator } = statement;
        const place = this.#evaluate(statement.target, scope) as Place;
        const value = operator
          ? values.operate(operator, place.load(), this.value(statement.value, scope))
          : this.value(statement.value, scope);
        return place.store(values.concrete(value, place.type));
      }
      case 'if': {
        const { then, otherwise } = statement;
        const condition = this.#condition(statement.condition, scope);
        return control.branch(
          condition,
          () => this.#run(then, scope),
          otherwise && (() => this.#run(otherwise, scope)),
        );
      }
      case 'loop':
        return control.region((end) => this.#loop(statement, scope, end));
      case 'return':
        if (statement.value)
          scope.result!.store(values.concrete(this.value(statement.value, scope), scope.result!.type));
        return scope.exits.return && control.jump(scope.exits.return);
      case 'break':
      case 'continue':
        return control.jump(scope.exits[statement.kind]!);
      default: {
        const { kind, name, value: given } = statement;
        if (given?.kind === 'unary' && given.operator === '&')
          throw untranslatable('a pointer that is not an argument');
        const type = statement.type && this.types.named(statement.type);
        const initial = given ? this.value(given, scope) : values.zero(type!);
        const value = kind === 'const' && !type ? initial : values.concrete(initial, type);
        scope.names.set(name, kind === 'var' ? declareVariable(this.#machine, value) : value);
      }
    }
  }

  /** How often a loop can run if its body leaves the counter alone; 0 if that is not known, or is often. */
  #passesOf({ condition, update }: Loop, scope: Scope): number {
    let [passes, doubtful, goesOn]: [number, number, number | undefined] = [0, 0, undefined];
    this.#machine.control.trial(() => {
      while (update && (goesOn = constantOf(this.#condition(condition, scope))) !== 0) {
        if (++passes > LONGEST_UNROLLED || (goesOn === undefined && ++doubtful > MOST_DOUBTFUL)) return;
        this.#run(update, scope);
      }
    });
    return goesOn === 0 ? passes : 0;
  }

  /** A first guess at what a loop changes, in the form that `Control.loop` takes. */
  #assignedCells(loop: Loop, scope: Scope): Set<number> {
    const changing = new Set<number>();
    for (const name of assignedIn(loop)) {
      const place = this.#find(name, scope);
      if (!(place instanceof CellPlace)) continue;
      for (let cell = place.first; cell < place.end; cell++) changing.add(this.#machine.control.cells.length - cell);
    }
    return changing;
  }

  #loop(loop: Loop, scope: Scope, end: Label): void {
    const { values, control } = this.#machine;
    const pass = (): void => {
      control.branch(values.math.unary('not', this.#condition(loop.condition, scope)), () => control.jump(end));
      if (!control.reachable) return;
      control.region((next) =>
        this.#run(loop.body, { ...scope, exits: { ...scope.exits, break: end, continue: next } }),
      );
      if (loop.update) this.#run(loop.update, scope);
    };
    for (let left = this.#unrolls ? this.#passesOf(loop, scope) : 0; left > 0 && control.reachable; left--) pass();
    if (!control.reachable) return;
    let goesOn: number | undefined;
    if (control.trial(() => (goesOn = constantOf(this.#condition(loop.condition, scope)))) && goesOn === 0) return;
    if (!this.#changing.has(loop)) this.#changing.set(loop, this.#assignedCells(loop, scope));
    control.loop(this.#changing.get(loop)!, pass);
  }
}
