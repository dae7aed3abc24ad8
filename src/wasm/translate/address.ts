/** Addresses as sums, ordered so that a loop adds only what it changes. */
import type { Arithmetic } from './arithmetic.ts';
import type { Node } from './graph.ts';

/** No buffer starts below this, so a constant up to it can go into the instruction, where it would not wrap around. */
export const LOWEST_ADDRESS = 2 ** 20;

/** constant + Σ factor·node, modulo 2³². */
class Sum {
  constant = 0;
  readonly terms = new Map<Node, number>();

  add(node: Node, factor: number): void {
    const [a, b] = node.args;
    if (node.op === 'const') {
      this.constant = (this.constant + Math.imul(node.value, factor)) | 0;
    } else if (node.op === 'add' || node.op === 'sub') {
      this.add(a, factor);
      this.add(b, node.op === 'add' ? factor : -factor);
    } else if ((node.op === 'mul' || node.op === 'shl') && b.op === 'const') {
      this.add(a, node.op === 'mul' ? Math.imul(factor, b.value) : factor << b.value);
    } else if (node.op === 'bitcast' && (a.scalar === 'i32' || a.scalar === 'u32')) {
      this.add(a, factor);
    } else {
      this.terms.set(node, ((this.terms.get(node) ?? 0) + factor) | 0);
    }
  }

  /** A float of an array of quads is found as 4·(slot >> 2) + (slot & 3), which is the slot. */
  rejoinSlots(): void {
    const isOn = ({ op, args }: Node, wanted: string, value: number): boolean =>
      op === wanted && args[1].op === 'const' && args[1].value === value;
    for (const [lane, factor] of this.terms) {
      if (!isOn(lane, 'and', 3)) continue;
      const quad = [...this.terms.keys()].find((node) => isOn(node, 'shr', 2) && node.args[0] === lane.args[0]);
      if (!quad || this.terms.get(quad) !== 4 * factor) continue;
      this.terms.delete(lane);
      this.terms.delete(quad);
      this.add(lane.args[0], factor);
    }
  }
}

/** base + offset, as a node and a constant for the instruction. */
export function addressOf(math: Arithmetic, base: Node, offset: Node): [Node, number] {
  const sum = new Sum();
  sum.add(offset, 1);
  sum.rejoinSlots();
  // The terms of each loop are summed apart from the base, so that several arrays share them.
  const byLoop: Node[] = [];
  for (const [node, factor] of [...sum.terms].sort(([one], [other]) => one.id - other.id)) {
    const { loops } = node.home;
    const term = math.binary('mul', math.bitcast(node, 'u32'), math.u32(Math.abs(factor)));
    byLoop[loops] = math.binary(factor < 0 ? 'sub' : 'add', byLoop[loops] ?? math.u32(0), term);
  }
  const fits = sum.constant >= 0 && sum.constant < LOWEST_ADDRESS;
  const start = math.binary('add', base, math.u32(fits ? 0 : sum.constant));
  return [byLoop.reduce((address, part) => math.binary('add', address, part), start), fits ? sum.constant : 0];
}
