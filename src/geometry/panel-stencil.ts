/** The derivative of one side's solution at a panel, from the value there and those at the centres nearby. */
import { INSIDE } from './box.ts';
import { PolynomialFit } from './least-squares.ts';
import { MOST_REGIONS, Neighbourhood } from './neighbourhood.ts';
import { widthAcross } from './surface.ts';
import type { CutSurface } from './types.ts';

/** Tried in turn. Values continued beyond the surface are the least accurate, and are used only where a side is thin. */
const ATTEMPTS = [
  { radius: 2.4, degree: 2, continued: false },
  { radius: 3.8, degree: 2, continued: false },
  { radius: 1.8, degree: 1, continued: false },
  { radius: 1.8, degree: 1, continued: true },
  { radius: 3.8, degree: 1, continued: false },
];
/** The surface value weighs at least as much as in a difference over this many cells. */
const FARTHEST = 2;
/**
 * For a piece that holds its cell's centre, the distance to that centre plus this many cells replaces FARTHEST. The fit
 * alone would ignore a centre that lay on the surface.
 */
const TIE = 0.25;
/** In cells: the least distance in a difference of two values. */
const NEAREST = 0.1;
/** A fit whose weights add up to more than this in size, for a unit direction in cells, is too ill-posed to use. */
const MOST_GAIN = 12;

export class PanelStencil {
  /** The derivative along the normal into the side is Σ weightⱼ (uⱼ − u at the panel), over these regions. */
  readonly around: Neighbourhood;
  readonly weights = new Float64Array(MOST_REGIONS);
  /** The sum of the weights, which is positive. */
  total = 0;
  /** The order of accuracy: 2, or 1 or 0 where the side is thin. */
  order = 0;
  private readonly cut: CutSurface;
  private readonly polynomial: PolynomialFit;
  private readonly direction = new Float64Array(3);
  private readonly spare = new Float64Array(MOST_REGIONS);

  constructor(cut: CutSurface) {
    this.cut = cut;
    this.around = new Neighbourhood(cut);
    this.polynomial = new PolynomialFit(cut.box);
  }

  fit(panel: number, side: number): void {
    const { around, polynomial, direction, weights } = this;
    const { box, panels, pieces } = this.cut;
    for (let axis = 0; axis < 3; axis++) {
      const normal = panels.normals[3 * panel + axis];
      direction[axis] = (side === INSIDE ? -normal : normal) / box.spacing[axis];
    }
    const perCell = 1 / widthAcross(this.cut, panel);
    const mostGain = MOST_GAIN * Math.sqrt(direction[0] ** 2 + direction[1] ** 2 + direction[2] ** 2);
    const ownDistance = Math.sqrt(
      panels.offsets[3 * panel] ** 2 + panels.offsets[3 * panel + 1] ** 2 + panels.offsets[3 * panel + 2] ** 2,
    );
    const farthest = pieces.central[panels.pieces[side][panel]] ? ownDistance + TIE : FARTHEST;
    for (const { radius, degree, continued } of ATTEMPTS) {
      around.gather(panel, side, radius);
      if (!continued) around.keepCentral();
      if (!polynomial.prepare(around.displacements, around.count, degree)) continue;
      polynomial.derivative(direction, weights);
      this.raiseTotal(perCell / (degree === 2 ? farthest : FARTHEST));
      let gain = 0;
      for (let point = 0; point < around.count; point++) gain += Math.abs(weights[point]);
      this.order = degree;
      // A negative weight on the piece's own unknown would weaken its diagonal, and slow the solver.
      if (gain < mostGain && (!continued || weights[0] > 0)) return;
    }
    // Nothing is known but the piece's own value, which is taken to hold at its centroid.
    around.gather(panel, side, 0);
    let depth = 0;
    for (let axis = 0; axis < 3; axis++) {
      depth +=
        direction[axis] *
        box.spacing[axis] ** 2 *
        (pieces.centroids[3 * around.regions[0] + axis] - panels.offsets[3 * panel + axis]);
    }
    this.total = weights[0] = 1 / Math.max(depth, NEAREST / perCell);
    this.order = 0;
  }

  /** The gradient of the last fit, given uⱼ − u at the panel for each of its regions. It is 0 at order 0. */
  gradient(differences: Float64Array, gradient: Float64Array): void {
    const { direction, spare } = this;
    gradient.fill(0);
    for (let axis = 0; axis < this.cut.box.dimension && this.order > 0; axis++) {
      direction.fill(0)[axis] = 1 / this.cut.box.spacing[axis];
      this.polynomial.derivative(direction, spare);
      for (let point = 0; point < this.around.count; point++) gradient[axis] += spare[point] * differences[point];
    }
  }

  /** Adding a multiple of (u extrapolated to the panel − u at the panel) changes the total, and keeps the order. */
  private raiseTotal(least: number): void {
    const { weights, spare } = this;
    const { count } = this.around;
    let total = 0;
    for (let point = 0; point < count; point++) total += weights[point];
    this.total = Math.max(total, least);
    if (total >= least) return;
    this.polynomial.value(spare);
    for (let point = 0; point < count; point++) weights[point] += (least - total) * spare[point];
  }
}
