/** Numbers whole keys below 2⁵³ in the order that they first come. Several times faster than a Map. */
export class IndexTable {
  size = 0;
  private stored: Float64Array;
  /** Open addressing: 1 + a key's index, or 0. At most half of them are used. */
  private slots: Int32Array;

  constructor(expected = 16) {
    this.stored = new Float64Array(2 ** Math.ceil(Math.log2(expected + 2)));
    this.slots = new Int32Array(2 * this.stored.length);
  }

  get keys(): Float64Array {
    return this.stored.subarray(0, this.size);
  }

  /** −1 if the key was never added. */
  indexOf(key: number): number {
    return this.slots[this.slotOf(key)] - 1;
  }

  add(key: number): number {
    const slot = this.slotOf(key);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    this.stored[this.size++] = key;
    this.slots[slot] = this.size;
    if (this.size === this.stored.length) this.grow();
    return this.size - 1;
  }

  clear(): void {
    this.size = 0;
    this.slots.fill(0);
  }

  private slotOf(key: number): number {
    const { slots, stored } = this;
    const mask = slots.length - 1;
    let slot = Math.imul(key | 0, 0x9e3779b1) >>> Math.clz32(mask);
    while (slots[slot] !== 0 && stored[slots[slot] - 1] !== key) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    const full = this.stored;
    this.stored = new Float64Array(2 * full.length);
    this.stored.set(full);
    this.slots = new Int32Array(2 * this.stored.length);
    for (let index = 0; index < full.length; index++) this.slots[this.slotOf(full[index])] = index + 1;
  }
}
