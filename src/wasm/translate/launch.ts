/**
 * The loops over a range of workgroups. A kernel finds its place in a grid by dividing its index. Where the divisors are
 * constants, it gets one loop over the rows and one along a row, and what depends on the row alone is computed once for
 * it. The places away from the grid's sides are translated apart, with bounds that decide the tests for those sides.
 */
import { boundsOf, type Bounds } from './bounds.ts';
import type { Node } from './graph.ts';
import { declareVariable, type Machine } from './places.ts';
import { scalarValue } from './values.ts';

const MOST_GROUPS = 2 ** 31 - 1;
const SHORTEST_ROW = 3;
/** The end of a longer row could overflow. */
const LONGEST_ROW = 2 ** 24;

/** The places along an axis that are not at a side. Some kernels treat two there apart, which a long axis can afford. */
function inside(length: number): Bounds {
  const margin = length < SHORTEST_ROW ? 0 : length < 48 ? 1 : 2;
  return [margin, length - 1 - margin];
}

/** Thrown to abandon the code being built, when it divides the watched index by a constant. */
class Divided {
  readonly by: number;

  constructor(by: number) {
    this.by = by;
  }
}

export class WorkgroupLoops {
  readonly #machine: Machine;
  readonly #body: (group: Node) => void;

  constructor(machine: Machine, body: (group: Node) => void) {
    this.#machine = machine;
    this.#body = body;
  }

  /** The same value as a node of its own, of which more is known. */
  #known(node: Node, bounds: Bounds): Node {
    const { math } = this.#machine;
    if (bounds[0] === bounds[1]) return math.u32(bounds[0]);
    return Object.assign(math.graph.fresh('same', 'u32', false, [node]), { bounds });
  }

  /** Runs `body` for first ≤ i < end. The bounds are known to hold in every pass. */
  #count(first: Node, end: Node, bounds: Bounds, body: (i: Node) => void): void {
    const { control, math } = this.#machine;
    if (bounds[0] === bounds[1]) return control.branch(math.binary('lt', first, end), () => body(math.u32(bounds[0])));
    control.region((done) => {
      const counter = declareVariable(this.#machine, scalarValue(first));
      // The counter is known to change, which spares a second pass.
      control.loop(new Set([1]), () => {
        const [i] = counter.load().registers;
        control.branch(math.binary('le', end, i), () => control.jump(done));
        body(this.#known(i, bounds));
        counter.store(scalarValue(math.binary('add', i, math.u32(1))));
      });
    });
  }

  /** Builds code, unless that divides the node that it `watch`es by a constant. Then it gives the constant instead. */
  #unlessDivided(least: number, build: (watch: (node: Node) => void) => void): number | undefined {
    const { control, math } = this.#machine;
    const { graph, divisions } = math;
    const [block, cells] = [graph.block, control.cells.slice()];
    const onDivision = (by: number): void => {
      if (by >= least && by <= LONGEST_ROW) throw new Divided(by);
    };
    try {
      build((node) => divisions.set(node, onDivision));
    } catch (found) {
      if (!(found instanceof Divided)) throw found;
      // What was being built is dropped. It had not joined the outer block yet.
      Object.assign(control, { cells, reachable: true });
      graph.block = block;
      return found.by;
    }
  }

  /** `groups` is the number of all workgroups, if that is known. */
  run(first: Node, end: Node, groups = MOST_GROUPS): void {
    const columns = this.#unlessDivided(SHORTEST_ROW, (watch) =>
      this.#count(first, end, [0, groups - 1], (index) => (watch(index), this.#body(index))),
    );
    if (!columns) return;
    const { control, math } = this.#machine;
    const rowCount = Math.min(Math.ceil(groups / columns), Math.floor(MOST_GROUPS / columns));
    const rowOf = (index: Node): Node => math.binary('div', index, math.u32(columns));
    const forEachRow = (body: (row: Node) => void): void =>
      this.#count(rowOf(first), rowOf(math.binary('add', end, math.u32(columns - 1))), [0, rowCount - 1], body);
    const along = (row: Node, [least, most]: Bounds): void => {
      const start = math.binary('mul', row, math.u32(columns));
      const from = math.binary('max', math.binary('sub', math.binary('max', first, start), start), math.u32(least));
      const to = math.binary('min', math.binary('sub', end, start), math.u32(most + 1));
      this.#count(from, to, [least, most], (column) => {
        const sum = math.binary('add', start, column);
        const index = this.#known(sum, boundsOf(sum));
        if (index.op !== 'const') math.divisions.set(index, { by: columns, quotient: row, remainder: column });
        this.#body(index);
      });
    };

    const lines = this.#unlessDivided(1, (watch) =>
      forEachRow((row) => (rowCount > 1 && watch(row), along(row, [0, columns - 1]))),
    );
    if (!lines) return;
    forEachRow((row) => {
      const plane = math.binary('div', row, math.u32(lines));
      const place = [plane, math.binary('sub', row, math.binary('mul', plane, math.u32(lines)))];
      const bounds = [inside(Math.ceil(rowCount / lines)), inside(lines)];
      const isInside = place.map((at, axis) => {
        const [least, most] = bounds[axis];
        return math.binary('le', math.binary('sub', at, math.u32(least)), math.u32(most - least));
      });
      const alongInnerRow = (): void => {
        const inner = this.#known(row, [bounds[0][0] * lines + bounds[1][0], bounds[0][1] * lines + bounds[1][1]]);
        const [quotient, remainder] = place.map((at, axis) => this.#known(at, bounds[axis]));
        if (inner.op !== 'const') math.divisions.set(inner, { by: lines, quotient, remainder });
        const [least, most] = inside(columns);
        along(inner, [0, least - 1]);
        along(inner, [least, most]);
        along(inner, [most + 1, columns - 1]);
      };
      control.branch(math.binary('and', isInside[0], isInside[1]), alongInnerRow, () => along(row, [0, columns - 1]));
    });
  }
}
