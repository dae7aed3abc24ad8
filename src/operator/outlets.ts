/**
 * The links from unknowns to given values, on a side of the box or on a body. For a·u + b·∂u/∂n = g each lets out
 *
 *     weight·(a·probe − g) + flow·(u + θ·(probe − u)).
 *
 * So a plain tie to the value g has a = 1, and its conductance as its weight.
 */
import type { DataTime } from './solution.ts';
import type { Probes } from './band-rows.ts';
import { departureOf, type ValueOf } from './links.ts';

export interface Outlets {
  /** 2·axis + end of a side, or WITHIN_CELL for a body. */
  readonly direction: number;
  readonly unknowns: Uint32Array;
  readonly weights: Float64Array;
  readonly a: Float64Array;
  /** g at a time. */
  data(time: number): Float64Array;
  /** Without these the probe is the unknown itself, and there is no flow. */
  readonly probes?: ArrayLike<number>;
  readonly flows?: Float64Array;
  readonly flowProbeShares?: Float64Array;
}

/** The solution u = 0, for which the outflows are minus what the data bring in. */
export const ZERO: ValueOf = () => 0;

/** At a high β, u is so near g/a that its flux survives only if that difference is taken first. */
export function outflowsOf(
  outlets: Outlets,
  table: Probes | undefined,
  valueOf: ValueOf,
  time: DataTime,
  carriesU = true,
): Float64Array {
  const { unknowns, weights, a, probes, flows, flowProbeShares } = outlets;
  const data = time === null ? undefined : outlets.data(time);
  return weights.map((weight, link) => {
    const [u, g] = [valueOf(unknowns[link]), data?.[link] ?? 0];
    const departure = probes && table && valueOf !== ZERO ? departureOf(table, probes[link], u, valueOf) : 0;
    const excess = Number.isFinite(g / a[link]) ? a[link] * (u - g / a[link] + departure) : -g;
    return (
      weight * excess + (flows ? flows[link] * ((carriesU ? u : 0) + (flowProbeShares?.[link] ?? 0) * departure) : 0)
    );
  });
}
