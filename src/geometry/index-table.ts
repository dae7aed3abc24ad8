/** Numbers whole keys below 2⁵³ in the order that they first come. Several times faster than a Map. */
export class IndexTable {
  readonly keys: number[] = [];
  /** Open addressing: 1 + a key's index, or 0. */
  private slots: Int32Array;

  constructor(expected = 16) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * expected + 2)));
  }

  /** −1 if the key was never added. */
  indexOf(key: number): number {
    return this.slots[this.slotOf(key)] - 1;
  }

  add(key: number): number {
    const slot = this.slotOf(key);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    this.slots[slot] = this.keys.push(key);
    if (2 * this.keys.length > this.slots.length) this.grow();
    return this.keys.length - 1;
  }

  private slotOf(key: number): number {
    const { slots, keys } = this;
    const mask = slots.length - 1;
    let slot = Math.imul(key | 0, 0x9e3779b1) >>> Math.clz32(mask);
    while (slots[slot] !== 0 && keys[slots[slot] - 1] !== key) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    this.slots = new Int32Array(4 * this.slots.length);
    for (let index = 0; index < this.keys.length; index++) this.slots[this.slotOf(this.keys[index])] = index + 1;
  }
}
