/** Lists of links and probes that grow, and what a probe reads. */
import { type Links, NONE, type Probes } from '../elliptic/special-rows.ts';

export const WITHIN_CELL = 6;

export class LinkList {
  readonly #from: number[] = [];
  readonly #to: number[] = [];
  readonly #directions: number[] = [];
  readonly #fromProbes: number[] = [];
  readonly #toProbes: number[] = [];
  readonly #conductances: number[] = [];
  readonly #lowOrder: number[] = [];

  add(
    from: number,
    to: number,
    direction: number,
    conductance: number,
    lowOrder = conductance,
    fromProbe = NONE,
    toProbe = NONE,
  ): void {
    if (conductance === 0 || from === to) return;
    this.#from.push(from);
    this.#to.push(to);
    this.#directions.push(direction);
    this.#fromProbes.push(fromProbe);
    this.#toProbes.push(toProbe);
    this.#conductances.push(conductance);
    this.#lowOrder.push(lowOrder);
  }

  /** The links of `before`, and then these. */
  finish(before?: Links): Links {
    const join = <Joined extends Uint8Array | Uint32Array | Float64Array>(
      Type: new (length: number) => Joined,
      own: number[],
      first: ArrayLike<number> = [],
    ): Joined => {
      const joined = new Type(first.length + own.length);
      joined.set(first);
      joined.set(own, first.length);
      return joined;
    };
    return {
      from: join(Uint32Array, this.#from, before?.from),
      to: join(Uint32Array, this.#to, before?.to),
      directions: join(Uint8Array, this.#directions, before?.directions),
      fromProbes: join(Uint32Array, this.#fromProbes, before?.fromProbes),
      toProbes: join(Uint32Array, this.#toProbes, before?.toProbes),
      conductances: join(Float64Array, this.#conductances, before?.conductances),
      lowOrderConductances: join(Float64Array, this.#lowOrder, before?.lowOrderConductances),
    };
  }
}

export class ProbeList {
  readonly #anchors: number[] = [];
  readonly #starts = [0];
  #unknowns = new Uint32Array(1024);
  #weights = new Float32Array(1024);
  #termCount = 0;

  get count(): number {
    return this.#anchors.length;
  }

  addTerm(unknown: number, weight: number): void {
    if (this.#termCount === this.#unknowns.length) {
      const [unknowns, weights] = [new Uint32Array(2 * this.#termCount), new Float32Array(2 * this.#termCount)];
      unknowns.set(this.#unknowns);
      weights.set(this.#weights);
      [this.#unknowns, this.#weights] = [unknowns, weights];
    }
    this.#unknowns[this.#termCount] = unknown;
    this.#weights[this.#termCount++] = weight;
  }

  /** Makes a probe of the terms added since the last one. With no terms it is NONE: the anchor itself. */
  close(anchor: number): number {
    if (this.#termCount === this.#starts[this.#anchors.length]) return NONE;
    this.#starts.push(this.#termCount);
    return this.#anchors.push(anchor) - 1;
  }

  finish(): Probes {
    return {
      anchors: Uint32Array.from(this.#anchors),
      starts: Uint32Array.from(this.#starts),
      unknowns: this.#unknowns.slice(0, this.#termCount),
      weights: this.#weights.slice(0, this.#termCount),
    };
  }
}

/** The value at one end of a link. */
export function readProbe(
  { starts, unknowns, weights }: Probes,
  probe: number,
  anchor: number,
  valueOf: (unknown: number) => number,
): number {
  const base = valueOf(anchor);
  if (probe === NONE) return base;
  let change = 0;
  for (let term = starts[probe]; term < starts[probe + 1]; term++)
    change += weights[term] * (valueOf(unknowns[term]) - base);
  return base + change;
}
