/** Disjoint sets of unknowns. The least member of a set is its root. */
import { counting } from './cells.ts';

export class DisjointSets {
  readonly #parents: Uint32Array;

  constructor(count: number) {
    this.#parents = counting(count);
  }

  rootOf(member: number): number {
    const parents = this.#parents;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  join(one: number, other: number): void {
    const first = this.rootOf(one);
    const second = this.rootOf(other);
    this.#parents[Math.max(first, second)] = Math.min(first, second);
  }
}
