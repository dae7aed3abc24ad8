/** Lists of numbers, and their members sorted into groups. */

/** In place of an unknown, a group or a slot. */
export const NONE = 0xffffffff;

/** The members of group g are `members` from `starts[g]` up to `starts[g + 1]`. */
export interface Groups {
  readonly starts: Uint32Array<ArrayBuffer>;
  readonly members: Uint32Array<ArrayBuffer>;
}

/** `groups` has the group of each item, or NONE. */
export function groupBy(groups: Uint32Array, count: number): Groups {
  const starts = new Uint32Array(count + 1);
  for (let item = 0; item < groups.length; item++) if (groups[item] !== NONE) starts[groups[item] + 1]++;
  for (let group = 0; group < count; group++) starts[group + 1] += starts[group];
  const [members, next] = [new Uint32Array(starts[count]), starts.slice()];
  for (let item = 0; item < groups.length; item++) if (groups[item] !== NONE) members[next[groups[item]]++] = item;
  return { starts, members };
}

/** 0, 1, 2, … */
export function counting(length: number): Uint32Array<ArrayBuffer> {
  const numbers = new Uint32Array(length);
  for (let index = 0; index < length; index++) numbers[index] = index;
  return numbers;
}

/** Those below `length` that pass a test. It is several times as fast as the `filter` of a typed array. */
export function indicesWhere(length: number, passes: (index: number) => unknown): Uint32Array<ArrayBuffer> {
  const found = new Uint32Array(length);
  let count = 0;
  for (let index = 0; index < length; index++) if (passes(index)) found[count++] = index;
  return found.slice(0, count);
}

/** Each set has its least member as its root. */
export class DisjointSets {
  readonly #parents: Uint32Array;

  constructor(size: number) {
    this.#parents = counting(size);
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
