/**
 * The augmented unknown, one number at each surface point, and the condition that determines it. Both are scaled to
 * the size of ∂u/∂n, and so that the Schur complement is the identity plus a compact operator.
 */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { curvaturesOf } from '../../geometry/curvature.ts';
import { widestSpacing } from '../../geometry/surface-points.ts';
import { cellVolume } from '../../geometry/surface.ts';
import { checkRobin } from '../cut-cell/walls.ts';
import type { CheckedBody, CheckedHostField, CheckedInterface } from '../../problem/checked.ts';
import type { Jumps } from './jump-fit.ts';
import { meanOf, type Media } from './media.ts';
import { type Geometry, sampleChecked } from './sampling.ts';

/** u and ∂u/∂n at each point, with n from inside to outside. */
export type SideTraces = Jumps;

export interface Condition {
  /** What `measure` must equal. It is also the unknown to start from. */
  readonly target: Float64Array;
  /** Without the data, they are linear in the unknown. */
  jumpsOf(unknown: Float64Array, withData: boolean): Jumps;
  measure(point: number, mean: SideTraces, jumps: Jumps): number;
  /** On an interface: [β ∂u/∂n]. */
  readonly fluxJumps?: Float64Array;
  /** On a body: a, b and g of a·u + b·∂u/∂n = g at a point. */
  readonly robinAt?: (point: number) => readonly [a: number, b: number, g: number];
  /** It does not where β is continuous: the unknown is then the target. */
  readonly feelsSolution: boolean;
}

function surfaceSampler({ grid, cut, points }: Geometry, sign: number): (field: CheckedHostField) => Float64Array {
  let curvatures: Float64Array | undefined;
  const where = {
    positions: points.positions,
    normals: points.normals.map((part) => sign * part),
    get curvatures(): Float64Array {
      return (curvatures ??= curvaturesOf(cut).map((curvature) => sign * curvature));
    },
  };
  return (field) => sampleChecked(field, where, grid);
}

/** The unknown is [∂u/∂n], and the condition [β ∂u/∂n] = v over the mean of the two β: Li's scaling preconditioner. */
export function fluxCondition(given: CheckedInterface, geometry: Geometry, { limits }: Media): Condition {
  const [values, fluxJumps] = [given.jump, given.fluxJump].map(surfaceSampler(geometry, 1));
  const [inside, outside] = [limits[INSIDE].beta, limits[OUTSIDE].beta];
  const means = inside.map((beta, point) => beta / 2 + outside[point] / 2);
  const none = values.map(() => 0);
  return {
    fluxJumps,
    feelsSolution: inside.some((beta, point) => beta !== outside[point]),
    target: fluxJumps.map((flux, point) => flux / means[point]),
    jumpsOf: (slopes, withData) => ({ values: withData ? values : none, slopes }),
    measure: (point, mean, jumps) =>
      jumps.slopes[point] + ((outside[point] - inside[point]) / means[point]) * mean.slopes[point],
  };
}

/** That of a ball with the same ratio of volume to area as the smaller side. */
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
  const [a, b, values] = [body.a, body.b, body.value].map(surfaceSampler(geometry, -1));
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
    robinAt: (point) => [a[point], b[point], values[point]],
    feelsSolution: a.length > 0,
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
