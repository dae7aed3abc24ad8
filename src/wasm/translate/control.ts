/** Branches and loops, and the nodes at which the variables' values meet after them. */
import { constantOf } from './arithmetic.ts';
import { Block, type Graph, type Move, type Node } from './graph.ts';

/** The end of a block, and the ways that lead there. */
export interface Label {
  readonly block: Block;
  readonly arrivals: { readonly moves: Move[]; readonly cells: readonly Node[] }[];
}

export class Control {
  /** What the registers of all variables in scope hold here, as a stack. */
  cells: Node[] = [];
  /** False after a jump. */
  reachable = true;
  /** Rises when memory may have changed in a way that the order of the code does not show. */
  loopsBegun = 0;
  readonly #graph: Graph;

  constructor(graph: Graph) {
    this.#graph = graph;
  }

  /** Runs `build` with steps going to `block`, and drops the variables that it declares. */
  #within(block: Block, build: () => void): void {
    const [outer, height] = [this.#graph.block, this.cells.length];
    this.#graph.block = block;
    try {
      build();
    } catch (abandoned) {
      block.close();
      throw abandoned;
    }
    this.#graph.block = outer;
    this.cells.length = height;
  }

  jump({ block, arrivals }: Label): void {
    if (!this.reachable) return;
    const moves: Move[] = [];
    arrivals.push({ moves, cells: this.cells.slice() });
    this.#graph.block.steps.push({ kind: 'jump', target: block, moves });
    this.reachable = false;
  }

  /** Code that may jump to its own end. */
  region(build: (end: Label) => void): void {
    const outer = this.#graph.block;
    const end: Label = { block: new Block(outer), arrivals: [] };
    const { block, arrivals } = end;
    this.#within(block, () => {
      build(end);
      this.jump(end);
    });
    const last = block.steps.at(-1);
    const fallsThrough = last?.kind === 'jump' && last.target === block;
    if (fallsThrough) block.steps.splice(-1, 1, ...(arrivals.length > 1 ? [{ ...last, target: undefined }] : []));
    if (arrivals.length === Number(fallsThrough)) {
      block.dissolveInto(outer);
    } else {
      block.close();
      outer.steps.push({ kind: 'block', block });
    }
    this.reachable = arrivals.length > 0;
    if (this.reachable) this.cells = this.cells.map((_, cell) => this.#merged(arrivals, cell));
  }

  #merged(arrivals: Label['arrivals'], cell: number): Node {
    const first = arrivals[0].cells[cell];
    if (first.home.isOpen && arrivals.every(({ cells }) => cells[cell] === first)) return first;
    const merged = this.#graph.fresh('merge', first.scalar, first.quad);
    for (const { moves, cells } of arrivals) moves.push([merged, cells[cell]]);
    return merged;
  }

  branch(condition: Node, then: () => void, otherwise?: () => void): void {
    const known = constantOf(condition);
    if (known !== undefined) return (known ? then : otherwise)?.();
    this.region((end) => {
      const [block, before] = [new Block(end.block), this.cells.slice()];
      this.#within(block, () => {
        then();
        this.jump(end);
      });
      block.close();
      end.block.steps.push({ kind: 'if', block, condition });
      [this.cells, this.reachable] = [before, true];
      otherwise?.();
    });
  }

  /** Builds code only to look at it. Returns whether it has no steps and leaves the variables as they are. */
  trial(build: () => void): boolean {
    const [block, before] = [new Block(this.#graph.block), this.cells.slice()];
    this.#within(block, build);
    block.close();
    const isPure = block.steps.length === 0 && before.every((node, cell) => node === this.cells[cell]);
    [this.cells, this.reachable] = [before, true];
    return isPure;
  }

  /**
   * Repeats `body` until it jumps out. A variable is taken to stay as it is until a pass shows otherwise, and then the
   * body is built again. `changing` keeps what was found, counted from the top of the stack, for the next such loop.
   */
  loop(changing: Set<number>, body: () => void): void {
    const [graph, before] = [this.#graph, this.cells];
    const placeOf = (cell: number): number => before.length - cell;
    for (;;) {
      const block = new Block(graph.block, true);
      const start = before.map((node, cell) =>
        changing.has(placeOf(cell)) ? graph.fresh('merge', node.scalar, node.quad, [], 0, block) : node,
      );
      const movesFrom = (cells: readonly Node[]): Move[] =>
        start.flatMap((node, cell): Move[] => (node === before[cell] ? [] : [[node, cells[cell]]]));
      [this.cells, this.reachable] = [start.slice(), true];
      this.loopsBegun++;
      this.#within(block, body);
      block.close();
      const known = changing.size;
      if (this.reachable) {
        start.forEach((node, cell) => node !== this.cells[cell] && changing.add(placeOf(cell)));
        block.steps.push({ kind: 'jump', target: block, moves: movesFrom(this.cells) });
      }
      if (changing.size > known) continue;
      graph.block.steps.push({ kind: 'jump', moves: movesFrom(before) }, { kind: 'loop', block });
      this.reachable = false;
      return;
    }
  }
}
