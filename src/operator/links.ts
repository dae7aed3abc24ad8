/** Builds the lists of links and probes, and reads a probe. */
import { type Links, NONE, type Probes } from './band-rows.ts';
import { List } from '../geometry/list.ts';
import { joined } from '../multigrid/graph.ts';

/** One entry of each of the optional parts of `Links`. */
export interface LinkDetails {
  readonly lowOrder?: number;
  readonly fromProbe?: number;
  readonly toProbe?: number;
  readonly flow?: number;
  readonly flowProbeShare?: number;
  readonly wallShare?: number;
}

export function noLinks(hasFlow: boolean): Links {
  const [indices, numbers] = [new Uint32Array(0), new Float64Array(0)];
  return {
    from: indices,
    to: indices,
    directions: new Uint8Array(0),
    fromProbes: indices,
    toProbes: indices,
    conductances: numbers,
    lowOrderConductances: numbers,
    wallShares: new Float32Array(0),
    ...(hasFlow && { flows: numbers, flowProbeShares: numbers }),
  };
}

export class LinkList {
  readonly #links: Links;
  #count: number;

  /** Starts with the links of `before`, and has room for `room` more. It keeps the arrays that those have. */
  constructor(room: number, before = noLinks(false)) {
    const zeros = new Uint8Array(room);
    this.#count = before.from.length;
    this.#links = mapLinks(before, (values) => joined(values, zeros));
  }

  add(from: number, to: number, direction: number, conductance: number, details: LinkDetails = {}): void {
    if ((conductance === 0 && !details.flow) || from === to) return;
    const links = this.#links;
    const link = this.#count++;
    links.from[link] = from;
    links.to[link] = to;
    links.directions[link] = direction;
    links.fromProbes[link] = details.fromProbe ?? NONE;
    links.toProbes[link] = details.toProbe ?? NONE;
    links.conductances[link] = conductance;
    links.lowOrderConductances[link] = details.lowOrder ?? conductance;
    if (links.flows) links.flows[link] = details.flow ?? 0;
    if (links.flowProbeShares) links.flowProbeShares[link] = details.flowProbeShare ?? 0;
    if (links.wallShares) links.wallShares[link] = details.wallShare ?? 1;
  }

  finish(): Links {
    const [links, count] = [this.#links, this.#count];
    if (count > links.from.length) throw new Error(`${count} links do not fit the room for ${links.from.length}.`);
    return mapLinks(links, (values) => values.subarray(0, count));
  }
}

export class ProbeList {
  readonly #anchors: List<Uint32Array>;
  readonly #starts: List<Uint32Array>;
  #unknowns: Uint32Array;
  #weights: Float32Array;
  #termCount = 0;
  #closedTerms = 0;

  constructor(expectedProbes: number, expectedTerms: number) {
    this.#anchors = new List(Uint32Array, expectedProbes);
    this.#starts = new List(Uint32Array, expectedProbes);
    this.#unknowns = new Uint32Array(expectedTerms + 1);
    this.#weights = new Float32Array(expectedTerms + 1);
    this.#starts.push(0);
  }

  get count(): number {
    return this.#anchors.length;
  }

  addTerm(unknown: number, weight: number): void {
    if (this.#termCount === this.#weights.length) {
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
    if (this.#termCount === this.#closedTerms) return NONE;
    this.#closedTerms = this.#termCount;
    this.#starts.push(this.#closedTerms);
    this.#anchors.push(anchor);
    return this.count - 1;
  }

  finish(): Probes {
    return {
      anchors: this.#anchors.finish(),
      starts: this.#starts.finish(),
      unknowns: this.#unknowns.subarray(0, this.#termCount),
      weights: this.#weights.subarray(0, this.#termCount),
    };
  }
}

/** The solution's value for an unknown. */
export type ValueOf = (unknown: number) => number;

/** By how much a probe exceeds `base`, the value of its anchor. */
export function departureOf(
  { starts, unknowns, weights }: Probes,
  probe: number,
  base: number,
  valueOf: ValueOf,
): number {
  let change = 0;
  if (probe === NONE) return change;
  for (let term = starts[probe]; term < starts[probe + 1]; term++)
    change += weights[term] * (valueOf(unknowns[term]) - base);
  return change;
}

/** The value at one end of a link. */
export function readProbe(probes: Probes, probe: number, anchor: number, valueOf: ValueOf): number {
  const base = valueOf(anchor);
  return base + departureOf(probes, probe, base, valueOf);
}

/** The drop along a link between two unknowns. Their level cancels before it can round the probes. */
export function dropAlong(
  { from, to, fromProbes, toProbes }: Links,
  probes: Probes,
  link: number,
  valueOf: ValueOf,
): number {
  const [near, far] = [valueOf(from[link]), valueOf(to[link])];
  return (
    near -
    far +
    (departureOf(probes, fromProbes[link], near, valueOf) - departureOf(probes, toProbes[link], far, valueOf))
  );
}

/** The flux along a link between two unknowns. */
export function linkFlux(links: Links, probes: Probes, link: number, valueOf: ValueOf): number {
  const diffused = links.conductances[link] * dropAlong(links, probes, link, valueOf);
  const flow = links.flows?.[link];
  if (!flow) return diffused;
  const [upstream, probe] = flow < 0 ? [links.to, links.toProbes] : [links.from, links.fromProbes];
  const u = valueOf(upstream[link]);
  return diffused + flow * (u + (links.flowProbeShares?.[link] ?? 0) * departureOf(probes, probe[link], u, valueOf));
}

type LinkArray = Exclude<keyof Links, 'oneWay'>;

/** Links whose every array is made from the same array of others. */
export function mapLinks(links: Links, change: (values: Required<Links>[LinkArray], key: LinkArray) => unknown): Links {
  const arrays = Object.entries(links).filter(([, values]) => ArrayBuffer.isView(values));
  return Object.fromEntries(arrays.map(([key, values]) => [key, change(values, key as LinkArray)])) as unknown as Links;
}
