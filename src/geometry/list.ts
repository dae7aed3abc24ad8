/** No more than four: with a fifth, V8 gives up specialising `push`, and it becomes several times slower. */
type Typed = Uint8Array | Int32Array | Uint32Array | Float64Array;

/** A typed array that grows. Fresh memory is the main cost of the geometry, and room that is never written is free. */
export class List<Items extends Typed> {
  length = 0;
  private items: Items;
  private readonly Type: new (length: number) => Items;

  constructor(Type: new (length: number) => Items, expected: number) {
    this.Type = Type;
    this.items = new Type(expected + 1);
  }

  push(value: number): void {
    if (this.length === this.items.length) {
      const full = this.items;
      this.items = new this.Type(2 * full.length);
      this.items.set(full);
    }
    this.items[this.length++] = value;
  }

  finish(): Items {
    return this.items.subarray(0, this.length) as Items;
  }
}
