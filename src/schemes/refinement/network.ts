/**
 * The matrix of a composite grid, as links like those of band rows but with a flow along each. Every row is a
 * balance of fluxes over the volume of a finest cell, so whatever leaves one cell enters another.
 *
 *     flux = conductance·(value at `from` − value at `to`) + flow·(value upstream)
 */
import { NONE, withoutLosses, type Links, type Probes } from '../../operator/band-rows.ts';
import { dropAlong, type ValueOf } from '../../operator/links.ts';
import type { Cells } from './cells.ts';

export interface FlowLinks extends Omit<Links, 'oneWay'> {
  /** From `from` to `to`. On a link to NONE it carries the value at `from`, whichever way it runs. */
  readonly flows: Float64Array;
  /** On a link to NONE, the share of the resistance that lies inside the cell, and so grows with it. */
  readonly shares: Float32Array;
}

export interface Network {
  readonly cells: Cells;
  /** For each unknown, in finest cells. */
  readonly volumes: Float64Array;
  /** For each unknown, σ times its volume. */
  readonly reactions: Float64Array;
  readonly links: FlowLinks;
  readonly probes: Probes;
}

export function isProbed({ fromProbes, toProbes }: Links, link: number): boolean {
  return fromProbes[link] !== NONE || toProbes[link] !== NONE;
}

export function joined<Values extends Uint8Array | Uint32Array | Float32Array | Float64Array>(
  first: Values,
  second: ArrayLike<number>,
): Values {
  const both = new (first.constructor as new (length: number) => Values)(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** Those of some links, in the given order. */
export function pickLinks(links: FlowLinks, chosen: Uint32Array): FlowLinks {
  const pick = <Values extends FlowLinks[keyof FlowLinks]>(values: Values): Values => {
    const picked = values.slice(0, chosen.length) as Values;
    for (let at = 0; at < chosen.length; at++) picked[at] = values[chosen[at]];
    return picked;
  };
  return {
    from: pick(links.from),
    to: pick(links.to),
    directions: pick(links.directions),
    fromProbes: pick(links.fromProbes),
    toProbes: pick(links.toProbes),
    conductances: pick(links.conductances),
    lowOrderConductances: pick(links.lowOrderConductances),
    flows: pick(links.flows),
    shares: pick(links.shares),
  };
}

/** The flux along a link between two unknowns. */
export function linkFlux({ links, probes }: Network, link: number, valueOf: ValueOf): number {
  const flow = links.flows[link];
  const upstream = (flow < 0 ? links.to : links.from)[link];
  return links.conductances[link] * dropAlong(links, probes, link, valueOf) + flow * valueOf(upstream);
}

/** The same network with only what its unknowns exchange. */
export function losslessNetwork(network: Network): Network {
  const { links, ...rest } = withoutLosses(network);
  return { ...rest, links: { ...links, flows: links.flows.map((flow, link) => (links.to[link] === NONE ? 0 : flow)) } };
}
