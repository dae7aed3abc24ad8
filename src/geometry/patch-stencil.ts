/** The derivative of one side's solution at a patch, from the value there and those at the centres nearby. */
import { INSIDE } from './box.ts';
import { PolynomialFit } from './least-squares.ts';
import { MOST_REGIONS, Neighbourhood } from './neighbourhood.ts';
import { widthAcross } from './surface.ts';
import type { CutCells } from './types.ts';

/** Tried in turn. Values continued beyond the surface are the least accurate, and are used only where a side is thin. */
const ATTEMPTS = [
  { radius: 2.6, degree: 2, continued: false },
  { radius: 3.8, degree: 2, continued: false },
  { radius: 1.8, degree: 1, continued: true },
];
/** The surface value weighs at least as much as in a difference over this many cells. */
const FARTHEST = 2;
/** A fit whose weights add up to more than this in size, for a unit direction in cells, is too ill-posed to use. */
const MOST_GAIN = 12;

export class PatchStencil {
  /** The derivative along the normal into the side is Σ weightⱼ (uⱼ − u at the patch), over these regions. */
  readonly around: Neighbourhood;
  readonly weights = new Float64Array(MOST_REGIONS);
  /** The sum of the weights, which is positive. */
  total = 0;
  /** The order of accuracy: 2, or 1 or 0 where the side is thin. */
  order = 0;
  private readonly cut: CutCells;
  private readonly polynomial: PolynomialFit;
  private readonly direction = new Float64Array(3);
  private readonly spare = new Float64Array(MOST_REGIONS);

  constructor(cut: CutCells) {
    this.cut = cut;
    this.around = new Neighbourhood(cut);
    this.polynomial = new PolynomialFit(cut.box);
  }

  fit(patch: number, side: number): void {
    const { around, polynomial, direction, weights } = this;
    const { box, patches } = this.cut;
    for (let axis = 0; axis < 3; axis++) {
      const normal = patches.normals[3 * patch + axis];
      direction[axis] = (side === INSIDE ? -normal : normal) / box.spacing[axis];
    }
    const perCell = 1 / widthAcross(this.cut, patch);
    const mostGain = MOST_GAIN * Math.sqrt(direction[0] ** 2 + direction[1] ** 2 + direction[2] ** 2);
    for (const { radius, degree, continued } of ATTEMPTS) {
      around.gather(patch, side, radius);
      if (!continued) around.keepCentral();
      if (!polynomial.prepare(around.displacements, around.count, degree)) continue;
      polynomial.derivative(direction, weights);
      this.raiseTotal(perCell / FARTHEST);
      let gain = 0;
      for (let point = 0; point < around.count; point++) gain += Math.abs(weights[point]);
      this.order = degree;
      if (gain < mostGain) return;
    }
    // Nothing is known but the piece's own value, which is taken to hold half a cell away.
    around.gather(patch, side, 0);
    this.total = weights[0] = 2 * perCell;
    this.order = 0;
  }

  /** The gradient of the last fit, given uⱼ − u at the patch for each of its regions. It is 0 at order 0. */
  gradient(differences: Float64Array, gradient: Float64Array): void {
    const { direction, spare } = this;
    gradient.fill(0);
    for (let axis = 0; axis < this.cut.box.dimension && this.order > 0; axis++) {
      direction.fill(0)[axis] = 1 / this.cut.box.spacing[axis];
      this.polynomial.derivative(direction, spare);
      for (let point = 0; point < this.around.count; point++) gradient[axis] += spare[point] * differences[point];
    }
  }

  /** Adding a multiple of (u extrapolated to the patch − u at the patch) changes the total, and keeps the order. */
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
