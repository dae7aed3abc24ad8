/**
 * A kernel as values in static single assignment form, inside nested blocks. Only effects have a fixed place: a pure
 * value is computed where it is first needed, and outside every loop that it does not depend on.
 */
import type { Scalar } from './types.ts';

export interface Node {
  readonly id: number;
  readonly op: string;
  readonly scalar: Scalar;
  /** Four lanes. A quad of booleans is a mask. */
  readonly quad: boolean;
  readonly args: readonly Node[];
  /** The value of a constant, the number of a lane or a parameter, or an offset in memory. */
  readonly value: number;
  /** The outermost block in which it can be computed. */
  readonly home: Block;
  /** Of an integer; see bounds.ts. */
  bounds: readonly [number, number] | undefined;
  /** The nodes whose latest argument this is, among which an equal one is looked for. */
  readonly users: Node[];
}

/** Gives a node at which paths meet its value on one of them. */
export type Move = readonly [merged: Node, value: Node];

export type Step =
  | { readonly kind: 'effect'; readonly node: Node }
  | { readonly kind: 'block' | 'loop'; readonly block: Block }
  | { readonly kind: 'if'; readonly block: Block; readonly condition: Node }
  /** To the end of a block or the start of a loop. Without a target it only moves. */
  | { readonly kind: 'jump'; readonly target?: Block; readonly moves: Move[] };

export class Block {
  readonly steps: Step[] = [];
  /** How many loops enclose its steps. */
  readonly loops: number;
  /** Of two blocks that are both open, the inner one has the higher. */
  readonly depth: number;
  #open = true;
  #absorbedBy: Block | undefined;

  constructor(parent?: Block, isLoop = false) {
    this.loops = (parent?.loops ?? 0) + Number(isLoop);
    this.depth = (parent?.depth ?? 0) + 1;
  }

  /** The block that holds its steps now. */
  get actual(): Block {
    return this.#absorbedBy ? (this.#absorbedBy = this.#absorbedBy.actual) : this;
  }

  /** Whether its values can still be used. */
  get isOpen(): boolean {
    return this.actual.#open;
  }

  close(): void {
    this.#open = false;
  }

  /** For a block that nothing leaves early. */
  dissolveInto(parent: Block): void {
    for (const step of this.steps) parent.steps.push(step);
    this.#absorbedBy = parent;
  }
}

export class Graph {
  readonly root = new Block();
  /** Where steps are being added. */
  block = this.root;
  readonly #constants: Partial<Record<Scalar, Map<number, Node>>> = {};
  #count = 0;

  /** A node that equals no other. */
  fresh(op: string, scalar: Scalar, quad: boolean, args: readonly Node[] = [], value = 0, home = this.block): Node {
    return { id: this.#count++, op, scalar, quad, args, value, home, bounds: undefined, users: [] };
  }

  constant(scalar: Scalar, value: number): Node {
    const known = (this.#constants[scalar] ??= new Map());
    if (!known.has(value)) known.set(value, this.fresh('const', scalar, false, [], value + 0, this.root));
    return known.get(value)!;
  }

  /** Equal operations on equal arguments are one node. One that is `anchored` is never computed ahead of this block. */
  node(op: string, scalar: Scalar, quad: boolean, args: readonly Node[], value = 0, anchored = false): Node {
    let home = this.root;
    let latest = args[0];
    for (let at = 0; at < args.length; at++) {
      const { actual } = args[at].home;
      if (actual.depth > home.depth) home = actual;
      if (args[at].id > latest.id) latest = args[at];
    }
    const { users } = latest;
    for (let at = users.length - 1; at >= 0; at--) {
      const user = users[at];
      if (user.op !== op || user.value !== value || user.scalar !== scalar || user.quad !== quad) continue;
      let same = 0;
      while (same < args.length && user.args[same] === args[same]) same++;
      if (same === args.length && user.home.isOpen) return user;
    }
    const node = this.fresh(op, scalar, quad, args, value, anchored ? this.block : home);
    users.push(node);
    return node;
  }

  /** An operation on memory, which keeps its place among the others. */
  effect(op: string, scalar: Scalar, quad: boolean, args: readonly Node[], value = 0): Node {
    const node = this.fresh(op, scalar, quad, args, value);
    this.block.steps.push({ kind: 'effect', node });
    return node;
  }
}
