/**
 * The loops over a range of workgroups. A kernel that finds its place by dividing its index by a constant gets one loop
 * over the rows and one along a row. What depends on the row alone is then computed once for it. The first and the last
 * workgroup of a row are translated apart, which frees the others from the tests for its ends.
 */
import type { Bounds } from './bounds.ts';
import type { Node } from './graph.ts';
import { declareVariable, type Machine } from './places.ts';
import { scalarValue } from './values.ts';

const MOST_GROUPS = 2 ** 31 - 1;
const SHORTEST_ROW = 3;

class RowFound {
  length = 0;
}

/** Runs `body` for first ≤ i < end. The bounds are known to hold in every pass. */
function count(machine: Machine, first: Node, end: Node, bounds: Bounds, body: (i: Node) => void): void {
  const { control, values } = machine;
  const { math } = values;
  control.region((done) => {
    const counter = declareVariable(machine, scalarValue(first));
    // The counter is known to change, which spares a second pass.
    control.loop(new Set([1]), () => {
      const [i] = counter.load().registers;
      control.branch(math.binary('le', end, i), () => control.jump(done));
      i.bounds = bounds;
      body(i);
      counter.store(scalarValue(math.binary('add', i, math.constant('u32', 1))));
    });
  });
}

export function forEachGroup(machine: Machine, first: Node, end: Node, body: (group: Node) => void): void {
  const { math } = machine.values;
  const { graph } = math;
  const [block, cells] = [graph.block, machine.control.cells.slice()];
  try {
    count(machine, first, end, [0, MOST_GROUPS], (index) => {
      const onDivision = (length: number): void => {
        if (length >= SHORTEST_ROW) throw Object.assign(new RowFound(), { length });
      };
      math.groups = { index, onDivision };
      body(index);
    });
  } catch (found) {
    if (!(found instanceof RowFound)) throw found;
    // What was being built is dropped. It had not joined the outer block yet.
    Object.assign(machine.control, { cells, reachable: true });
    graph.block = block;
    forEachRow(machine, first, end, found.length, body);
  }
}

function forEachRow(machine: Machine, first: Node, end: Node, length: number, body: (group: Node) => void): void {
  const { math } = machine.values;
  const number = (value: number): Node => math.constant('u32', value);
  const rowOf = (index: Node): Node => math.binary('div', index, number(length));
  const endRow = rowOf(math.binary('add', end, number(length - 1)));
  count(machine, rowOf(first), endRow, [0, Math.floor(MOST_GROUPS / length) - 1], (row) => {
    const start = math.binary('mul', row, number(length));
    const [from, to] = [math.binary('max', first, start), end].map((index) => math.binary('sub', index, start));
    for (const [least, most] of [
      [0, 0],
      [1, length - 2],
      [length - 1, length - 1],
    ]) {
      const range = [math.binary('max', from, number(least)), math.binary('min', to, number(most + 1))];
      count(machine, range[0], range[1], [least, most], (counter) => {
        const column = least === most ? number(least) : counter;
        // A node of its own keeps the index apart from equal sums, and from its parts.
        const index = math.graph.node('bitcast', 'u32', false, [math.binary('add', start, column)]);
        math.groups = { index, split: { length, row, column } };
        body(index);
      });
    }
  });
}
