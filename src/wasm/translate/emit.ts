/** Writes a graph as the code of one function. It leaves out what no effect needs, and lifts invariants out of loops. */
import { bitsOf, constantOf, isConstant } from './arithmetic.ts';
import type { Block, Node, Step } from './graph.ts';
import { ATOMIC_CODES, Code, instruction, Kind, PARAMETERS, signed, unsigned, type FunctionCode } from './opcodes.ts';

/** How often each node that matters is used. */
function countUses(root: Block): Map<Node, number> {
  const [sources, pending]: [Map<Node, Node[]>, Node[]] = [new Map(), []];
  const visit = (step: Step): void => {
    if (step.kind === 'effect' && step.node.op !== 'load') pending.push(step.node);
    if (step.kind === 'if') pending.push(step.condition);
    if ('block' in step) step.block.steps.forEach(visit);
    if (step.kind !== 'jump') return;
    for (const [merged, value] of step.moves) sources.set(merged, [...(sources.get(merged) ?? []), value]);
  };
  root.steps.forEach(visit);
  const uses = new Map<Node, number>();
  for (let node; (node = pending.pop());) {
    if (!uses.has(node)) pending.push(...(sources.get(node) ?? node.args));
    uses.set(node, (uses.get(node) ?? 0) + 1);
  }
  return uses;
}

function wordBytes(word: number): number[] {
  return [0, 8, 16, 24].map((shift) => (word >> shift) & 0xff);
}

/** A block that is being written. Its code joins its parent's when it ends, so until then that can still grow. */
interface Frame {
  readonly block: Block;
  readonly code: number[];
  open: boolean;
}

class Emitter {
  readonly locals: number[] = [];
  readonly #uses: Map<Node, number>;
  readonly #localOf = new Map<Node, number>();
  readonly #computedIn = new Map<Node, Frame>();
  readonly #frames: Frame[] = [];
  #frame!: Frame;

  constructor(root: Block) {
    this.#uses = countUses(root);
  }

  block(block: Block): number[] {
    const frame: Frame = { block, code: [], open: true };
    this.#frames.push((this.#frame = frame));
    for (const step of block.steps) this.#step(step);
    this.#frames.pop();
    this.#frame = this.#frames.at(-1)!;
    frame.open = false;
    return frame.code;
  }

  #write(...bytes: number[]): void {
    this.#frame.code.push(...bytes);
  }

  #access(code: number, node: Node): void {
    if (!this.#localOf.has(node)) {
      const kind = node.quad
        ? Kind.v128
        : node.scalar === 'f32' || node.scalar === 'f64'
          ? Kind[node.scalar]
          : Kind.i32;
      this.#localOf.set(node, PARAMETERS.length + this.locals.push(kind) - 1);
    }
    this.#write(code, ...unsigned(this.#localOf.get(node)!));
    if (code !== Code.get) this.#computedIn.set(node, this.#frame);
  }

  #step(step: Step): void {
    if (step.kind === 'effect') {
      if (!this.#uses.has(step.node)) return;
      this.#compute(step.node);
      if (!/store$/i.test(step.node.op)) this.#access(Code.set, step.node);
    } else if (step.kind === 'jump') {
      // All values are taken before any is replaced.
      const moves = step.moves.filter(([merged]) => this.#uses.has(merged));
      for (const [, value] of moves) this.#push(value);
      for (const [merged] of moves.reverse()) this.#access(Code.set, merged);
      const depth = this.#frames.length - 1 - this.#frames.findLastIndex(({ block }) => block === step.target);
      if (step.target) this.#write(Code.br, ...unsigned(depth));
    } else {
      if (step.kind === 'if') this.#push(step.condition);
      const code = this.block(step.block);
      this.#write(Code[step.kind], Kind.none);
      for (const byte of code) this.#frame.code.push(byte);
      this.#write(Code.end);
    }
  }

  /** Leaves the node's value on the stack. */
  #push(node: Node): void {
    if (node.op === 'parameter') return this.#write(Code.get, node.value);
    if (node.op === 'const' && node.scalar === 'f32') return this.#write(Code.f32Const, ...wordBytes(bitsOf(node)));
    if (node.op === 'const') return this.#write(Code.i32Const, ...signed(bitsOf(node)));
    if (node.op === 'merge' || this.#computedIn.get(node)?.open) return this.#access(Code.get, node);
    const here = this.#frame;
    if (node.home.loops < here.block.loops) {
      this.#frame = this.#frames.findLast(({ block }) => block.loops === node.home.loops)!;
      this.#compute(node);
      this.#access(Code.set, node);
      this.#pin(node);
      this.#frame = here;
      return this.#access(Code.get, node);
    }
    this.#compute(node);
    if (this.#uses.get(node) !== 1) this.#access(Code.tee, node);
  }

  /** V8 would move a value down to its use, back into the loop. A store that nothing reads holds it in place. */
  #pin(node: Node): void {
    this.#write(Code.get, PARAMETERS.indexOf('scratch'));
    this.#access(Code.get, node);
    this.#write(...instruction('store', node.scalar, node.quad), 2, 0);
  }

  #compute(node: Node): void {
    const { op, scalar, quad, args, value } = node;
    if (op === 'pack') return this.#pack(node);
    if (op === 'select' && quad && args.slice(0, 2).some((choice) => constantOf(choice) === 0)) {
      const keepsTrue = constantOf(args[1]) === 0;
      for (const arg of [args[keepsTrue ? 0 : 1], args[2]]) this.#push(arg);
      return this.#write(...instruction(keepsTrue ? 'and' : 'andNot', scalar, true));
    }
    if ((op === 'min' || op === 'max') && !quad && scalar === 'f32') {
      // V8 would choose between two scalar floats by a branch, which the data make hard to predict.
      for (const arg of args) {
        this.#push(arg);
        this.#write(...instruction('splat', scalar, true));
      }
      return this.#write(...instruction(op, scalar, true), ...instruction('extract', scalar, true), 0);
    }
    if ((op === 'min' || op === 'max') && !quad) {
      for (const arg of args) this.#uses.set(arg, Infinity);
      for (const at of op === 'min' ? [1, 0, 1, 0] : [1, 0, 0, 1]) this.#push(args[at]);
      return this.#write(...instruction('lt', scalar, false), ...instruction('select', scalar, false));
    }
    for (const arg of args) this.#push(arg);
    const from = args[0].scalar;
    const atomic = ATOMIC_CODES[op];
    if (atomic) return this.#write(0xfe, atomic, 2, ...unsigned(value));
    switch (op) {
      case 'keep':
      case 'same':
        return;
      case 'check':
        return this.#write(Code.call, 0);
      case 'read':
      case 'load':
      case 'store':
        return this.#write(...instruction(op === 'store' ? op : 'load', scalar, quad), 2, ...unsigned(value));
      case 'shuffle':
        return this.#shuffle([0, 4, 8, 12].map((shift) => (value >> shift) & 15));
      case 'lane':
        this.#write(...instruction('extract', scalar, true), value);
        return scalar === 'bool' ? this.#write(Code.i32Const, 1, ...instruction('and', scalar, false)) : undefined;
      case 'convert':
        return this.#write(
          ...(scalar === 'f32' ? instruction('toFloat', from, quad) : instruction('truncate', scalar, quad)),
        );
      case 'bitcast':
        if (!quad && (from === 'f32' || scalar === 'f32')) this.#write(...instruction('reinterpret', from, false));
        return;
      default:
        return this.#write(...instruction(op, from, quad));
    }
  }

  #shuffle(words: readonly number[]): void {
    const bytes = words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte));
    this.#write(...instruction('shuffle', 'u32', true), ...bytes);
  }

  /** In a quad, true has all its bits set. */
  #pushLane(lane: Node): void {
    if (lane.scalar !== 'bool') return this.#push(lane);
    this.#write(Code.i32Const, 0);
    this.#push(lane);
    this.#write(...instruction('sub', 'u32', false));
  }

  /** Starts from the quad or the scalar that gives the most lanes, and replaces the others. */
  #pack(node: Node): void {
    const { scalar, args: lanes } = node;
    if (isConstant(node)) {
      const words = lanes.map((lane) => (scalar === 'bool' ? -lane.value : bitsOf(lane)));
      return this.#write(...instruction('constant', scalar, true), ...words.flatMap(wordBytes));
    }
    const sources = lanes.map((lane) => (lane.op === 'lane' ? lane.args[0] : lane));
    const share = (source: Node): number => sources.filter((other) => other === source).length;
    const main = sources.reduce((best, source) => (share(source) > share(best) ? source : best));
    if (main.quad) {
      const words = lanes.map((lane, at) => (sources[at] === main ? lane.value : at));
      this.#uses.set(main, Infinity);
      for (const operand of [main, main]) this.#push(operand);
      this.#shuffle(words);
    } else {
      this.#pushLane(main);
      this.#write(...instruction('splat', scalar, true));
    }
    lanes.forEach((lane, at) => {
      if (sources[at] === main) return;
      this.#pushLane(lane);
      this.#write(...instruction('replace', scalar, true), at);
    });
  }
}

export function emit(root: Block): FunctionCode {
  const emitter = new Emitter(root);
  return { body: emitter.block(root), locals: emitter.locals };
}
