/** A level on the host, link by link. Its unknowns are numbered like the cells of its box, and the extra ones follow. */
import { groupBy, type Groups } from './groups.ts';

/**
 * (A x)ᵢ = rowSums[i]·xᵢ + Σ weight·(xᵢ − xⱼ), over the links at i. A link has the conductance of diffusion alone, and
 * its weights are fitted to its flow as in shaders/common/flow.wgsl.
 */
export interface Graph {
  readonly rowSums: Float64Array;
  readonly from: Uint32Array;
  /** NONE for a link to a wall, where xⱼ = 0. It has no flow, and holds the part of the row sum that depends on h. */
  readonly to: Uint32Array;
  /** 2·axis + end, seen from `from`; or WITHIN_CELL. */
  readonly directions: Uint8Array;
  readonly conductances: Float64Array;
  /** From `from` to `to`. */
  readonly flows?: Float64Array;
}

/** The direction of a link that crosses no face. */
export const WITHIN_CELL = 6;

/** At 3·i + axis, the corners of the box round each unknown, in finest cells. */
export interface Extents {
  readonly low: Float32Array;
  readonly high: Float32Array;
}

/** The ends of links at each unknown: 2·link at its `from`, and 2·link + 1 at its `to`. */
export function endsOf({ rowSums, from, to }: Graph): Groups {
  const unknowns = new Uint32Array(2 * from.length);
  for (let end = 0; end < unknowns.length; end++) unknowns[end] = (end & 1 ? to : from)[end >> 1];
  return groupBy(unknowns, rowSums.length);
}

/** The unknown that a link leads to, from one of its ends. */
export function beyond({ from, to }: Graph, end: number): number {
  return (end & 1 ? from : to)[end >> 1];
}

/** The flow along a link, away from one of its ends. */
export function outflowAt({ flows }: Graph, end: number): number {
  return flows ? (end & 1 ? -flows[end >> 1] : flows[end >> 1]) : 0;
}

export function joined<Values extends Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array>(
  first: Values,
  second: ArrayLike<number>,
): Values {
  const both = new (first.constructor as new (length: number) => Values)(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
