/**
 * The augmented unknown, one number at each surface point, and the condition that determines it. Both are scaled to
 * the size of ∂u/∂n, and so that the Schur complement is the identity plus a compact operator.
 */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { widestSpacing } from '../../geometry/surface-points.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { CheckedBody, CheckedInterface } from '../../problem/checked.ts';
import { panelSampler, turned } from '../cut-cell/surface.ts';
import { checkRobin } from '../cut-cell/walls.ts';
import type { Geometry } from './geometry.ts';
import type { Jumps } from './jump-fit.ts';
import { meanOf, type Media } from './media.ts';

/** u and ∂u/∂n at each point, with n from inside to outside. */
export type SideTraces = Jumps;

export interface Condition {
  /** What `measure` must equal. */
  readonly target: Float64Array;
  /** The unknown to start from: the mismatch of a uniform u. */
  startAt(level: number): Float64Array;
  /** Without the data, they are linear in the unknown. */
  jumpsOf(unknown: Float64Array, withData: boolean): Jumps;
  measure(point: number, mean: SideTraces, jumps: Jumps): number;
  /** On an interface: [β ∂u/∂n]. */
  readonly fluxJumps?: Float64Array;
  /** On a body: a, b and g of a·u + b·∂u/∂n = g at a point. */
  readonly robinAt?: (point: number) => readonly [a: number, b: number, g: number];
  /** False where β is continuous: the unknown is then the target. */
  readonly dependsOnSolution: boolean;
}

/** The sampler of the cut cells, with the more exact normals of the points. */
function surfaceSampler({ grid, cut, points: { positions, normals } }: Geometry, orient?: typeof turned) {
  return panelSampler({ ...cut, panels: { ...cut.panels, normals } }, grid, positions, orient);
}

/** The unknown is [∂u/∂n], and the condition [β ∂u/∂n] = v over the mean of the two β: Li's scaling preconditioner. */
export function fluxCondition(given: CheckedInterface, geometry: Geometry, { limits }: Media): Condition {
  const sample = surfaceSampler(geometry);
  const [values, fluxJumps] = [sample(given.jump), sample(given.fluxJump)];
  const [inside, outside] = [limits[INSIDE].beta, limits[OUTSIDE].beta];
  const means = inside.map((beta, point) => beta / 2 + outside[point] / 2);
  const none = values.map(() => 0);
  const target = fluxJumps.map((flux, point) => flux / means[point]);
  return {
    fluxJumps,
    dependsOnSolution: inside.some((beta, point) => beta !== outside[point]),
    target,
    startAt: () => target,
    jumpsOf: (slopes, withData) => ({ values: withData ? values : none, slopes }),
    measure: (point, mean, jumps) =>
      jumps.slopes[point] + ((outside[point] - inside[point]) / means[point]) * mean.slopes[point],
  };
}

/** The radius of a ball with the same ratio of volume to area as the smaller side. */
function radiusOf({ grid, cut }: Geometry): number {
  const outside = cut.sides.reduce((count, side) => count + side, 0);
  const volume = Math.min(outside, grid.cellCount - outside) * cellVolume(grid);
  const area = cut.panels.areas.reduce((sum, part) => sum + part, 0);
  return Math.max((grid.dimension * volume) / area, widestSpacing(cut.box));
}

/**
 * A Neumann condition is met by a jump in ∂u/∂n, a single layer. A Dirichlet condition needs a jump in u too, a double
 * layer, or the iterations would grow with the grid; alone that would leave the body's constant free. A Robin
 * condition takes whichever is better conditioned.
 */
export function bodyCondition(body: CheckedBody, geometry: Geometry, { limits }: Media): Condition {
  const { cut } = geometry;
  const sample = surfaceSampler(geometry, turned);
  const [a, b, values] = [sample(body.a), sample(body.b), sample(body.value)];
  checkRobin(cut, body.a.name, a, b, cut.panels.pieces[OUTSIDE]);
  // A large σ shortens the reach of the surface.
  const radius = 1 / Math.hypot(1 / radiusOf(geometry), Math.sqrt(meanOf(limits[OUTSIDE].decay)));
  const between = Math.sqrt(radius * widestSpacing(cut.box));
  const doubled = a.every((value, point) => Math.abs(value) * between >= Math.abs(b[point]));
  const diagonal = a.map((value, point) =>
    doubled ? (radius * (value + b[point] / between)) / 2 : (value * between + b[point]) / 2,
  );
  return {
    target: values.map((value, point) => value / diagonal[point]),
    startAt: (level) => values.map((value, point) => (value - a[point] * level) / diagonal[point]),
    robinAt: (point) => [a[point], b[point], values[point]],
    dependsOnSolution: a.length > 0,
    jumpsOf: (unknown) => ({
      values: unknown.map((density) => (doubled ? radius * density : 0)),
      slopes: unknown.map((density) => -density),
    }),
    measure(point, mean, jumps) {
      const [value, slope] = [
        mean.values[point] + jumps.values[point] / 2,
        mean.slopes[point] + jumps.slopes[point] / 2,
      ];
      return (a[point] * value - b[point] * slope) / diagonal[point];
    },
  };
}
