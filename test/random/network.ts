/**
 * A discrete problem as a network. Each unknown balances
 *
 *     volume·(∂u/∂t + σu − f) + Σ flux of the links from it − Σ flux of the links to it = 0,
 *     flux = weight·(a·near − far − g) + flow·(u upstream),
 *
 * where near and far are the values at the link's two ends. A link to a wall has no far value.
 */
import { add, multiply, subtract, times, wide, type Wide, ZERO } from './double-double.ts';

/** The value near an unknown i is uᵢ + Σ weight·(uⱼ − uᵢ), over these pairs of j and weight. */
export type Probe = readonly (readonly [number, number])[];

export interface Link {
  readonly from: number;
  readonly to?: number;
  readonly weight: number;
  /** By default 1. */
  readonly a?: number;
  readonly g?: (time: number) => number;
  /** From `from` to `to`. At a wall it carries the value at `from`, whichever way it runs. */
  readonly flow?: number;
  readonly fromProbe?: Probe;
  readonly toProbe?: Probe;
  /** The side or the body that the link leaves through, and across a periodic seam the side that it enters by. */
  readonly leaves?: string;
  readonly enters?: string;
}

export interface Network {
  /** 0 for an unknown that takes no part. */
  readonly volumes: readonly number[];
  readonly sigma: readonly number[];
  readonly links: readonly Link[];
  readonly initial: readonly number[];
  source(time: number): readonly number[];
  /** The values as `readPatches` lays them out, one patch after another. */
  reported(u: readonly number[]): number[];
}

function probed(u: readonly Wide[], anchor: number, probe: Probe = []): Wide {
  return probe.reduce((sum, [other, weight]) => add(sum, times(subtract(u[other], u[anchor]), weight)), u[anchor]);
}

export function upstreamOf({ from, to, flow = 0 }: Link): number {
  return flow < 0 ? (to ?? from) : from;
}

export function linkFlux(link: Link, u: readonly Wide[], time: number): Wide {
  const near = times(probed(u, link.from, link.fromProbe), link.a ?? 1);
  const far = link.to === undefined ? ZERO : probed(u, link.to, link.toProbe);
  const diffusion = times(subtract(subtract(near, far), wide(link.g?.(time) ?? 0)), link.weight);
  return link.flow ? add(diffusion, times(u[upstreamOf(link)], link.flow)) : diffusion;
}

/** f − A·u for the steady problem. It is summed link by link, so that an offset in u cancels before it is weighted. */
export function residualOf({ volumes, sigma, links, source }: Network, u: readonly Wide[], time: number): Wide[] {
  const residual = source(time).map((f, row) =>
    volumes[row] ? multiply(subtract(wide(f), times(u[row], sigma[row])), wide(volumes[row])) : ZERO,
  );
  for (const link of links) {
    const flux = linkFlux(link, u, time);
    residual[link.from] = subtract(residual[link.from], flux);
    if (link.to !== undefined) residual[link.to] = add(residual[link.to], flux);
  }
  return residual;
}

/** The total flux out through each side and into the body, and the sum of the magnitudes that make it up. */
export function fluxesOf({ links }: Network, u: readonly Wide[], time: number) {
  const sums: Record<string, Wide> = {};
  const gross: Record<string, number> = {};
  const count = (side: string, flux: Wide): void => {
    sums[side] = add(sums[side] ?? ZERO, flux);
    gross[side] = (gross[side] ?? 0) + Math.abs(flux.high);
  };
  for (const link of links) {
    if (link.leaves) count(link.leaves, linkFlux(link, u, time));
    if (link.enters) count(link.enters, times(linkFlux(link, u, time), -1));
  }
  return { fluxes: Object.fromEntries(Object.entries(sums).map(([side, sum]) => [side, sum.high])), gross };
}

/** The connected sets of unknowns in which neither σ nor a wall fixes the level of u. */
export function floatingRegions({ volumes, sigma, links }: Network): number[][] {
  const neighbours = volumes.map((): number[] => []);
  const held = sigma.map((value, row) => value > 0 || volumes[row] === 0);
  for (const { from, to, weight, a = 1 } of links) {
    if (to === undefined) held[from] ||= weight * a !== 0;
    else {
      neighbours[from].push(to);
      neighbours[to].push(from);
    }
  }
  const seen = new Set<number>();
  return volumes.flatMap((_, start) => {
    if (seen.has(start)) return [];
    const region = new Set([start]);
    for (const row of region) for (const next of neighbours[row]) region.add(next);
    for (const row of region) seen.add(row);
    return [...region].some((row) => held[row]) ? [] : [[...region]];
  });
}
