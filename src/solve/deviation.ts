/**
 * A solution held as a base and a deviation from it, u = base + x, for which the system solves
 *
 *     (A + m)·x = f − A·base + m·lag.
 *
 * In a stage of a step in time m·(u − v) stands for ∂u/∂t, and lag = v − base. A steady problem has m = 0.
 *
 * No term of the right-hand side is a small difference of large products: walls and bodies take the difference of the
 * base from their values, and cells that from their neighbours. So it has 48 bits of its own, however small it is, and x
 * has a scale of its own. That is what makes an offset, a penalty or a wall of high β harmless.
 */
import { registerShaders } from '../gpu/shader.ts';
import type { Stream } from '../gpu/stream.ts';
import { RESOLUTION } from '../krylov/iterate.ts';
import { largestOf } from '../problem/sample.ts';
import { exponentOf } from '../operator/coefficients.ts';
import { withOutlets, type Equation, type DiscreteProblem } from './discrete-problem.ts';
import { SOURCE_MAGNITUDE, type FieldValues, type Measured } from '../operator/loader.ts';
import { shaders } from '../operator/shaders.generated.ts';
import { operandsOf, type Solution } from '../operator/solution.ts';
import { imbalanceOf, type Operands, type Solved } from '../operator/system.ts';
import { read } from '../operator/transfer.ts';

/** The largest entry of the base is about 2 to this power, give or take the slack: room above for A, and below for x. */
const BASE_MAGNITUDE = 40;
const UNIT_SLACK = 12;
/** x starts below 2 to this power, so that the norm of A·x does not overflow. */
const LARGEST_START = 24;
/** A factor beyond 2 to this power does not fit a float. */
const LARGEST_RESCALING = 100;
/** The total of a region's reactions is good to float32, so each balance gains that much. */
const MOST_BALANCES = 5;

/** ‖f‖ of the whole equation, over 2^exponent, and what had to be taken from f. */
export interface RightSide extends Pick<Solved, 'norm' | 'imbalance'> {
  readonly exponent: number;
}

export class Deviation {
  readonly operands: Operands;
  readonly base: GPUBuffer;
  readonly lag: GPUBuffer | null;
  /** The base and the lag are held over 2 to this power… */
  unit: number;
  /** …and x over 2 to this. */
  exponent: number;
  /** About the largest |u|. Whoever moves x by more than that says so here. */
  size: number;
  readonly #discrete: DiscreteProblem;
  readonly #stream: Stream;
  /** m, over the matrix's power of two. */
  readonly #shift: number;
  /** σ times the volume, wide, over the same. */
  readonly #reactions: GPUBuffer | null;

  /** It starts from u = x, held over 2^exponent. In time that is v too. */
  static async of(
    discrete: DiscreteProblem,
    shift: number,
    start: { exponent: number; size: number },
  ): Promise<Deviation> {
    registerShaders(shaders);
    const { loader, vectors, box } = discrete.assembly;
    const values = await loader.measure(await discrete.workspace.untimed(() => discrete.fields.reactions()));
    const reactions = values.largest > 0 ? vectors.wideVector('reactions') : null;
    if (reactions) await loader.load(reactions, values, box.coefficients.exponent);
    return new Deviation(discrete, shift, reactions, start);
  }

  /** It starts from these values, or from 0. */
  static async from(discrete: DiscreteProblem, shift: number, values?: Measured): Promise<Deviation> {
    const { x } = operandsOf(discrete.assembly);
    const size = values?.largest ?? 0;
    const exponent = size && Math.max(exponentOf(size) - BASE_MAGNITUDE, -1000);
    if (values) await discrete.assembly.loader.load(x, values, exponent);
    else discrete.workspace.stream.clear(x);
    return Deviation.of(discrete, shift, { exponent, size });
  }

  private constructor(
    discrete: DiscreteProblem,
    shift: number,
    reactions: GPUBuffer | null,
    start: { exponent: number; size: number },
  ) {
    const { vectors, box } = discrete.assembly;
    this.operands = operandsOf(discrete.assembly);
    this.base = vectors.wideVector('base');
    this.lag = shift > 0 ? vectors.wideVector('lag') : null;
    this.unit = this.exponent = start.exponent;
    this.size = start.size;
    this.#discrete = discrete;
    this.#stream = discrete.workspace.stream;
    this.#shift = shift * 2 ** -box.coefficients.exponent;
    this.#reactions = reactions;
    this.#stream.clear(this.base);
    if (this.lag) this.#stream.copy(this.operands.x, 0, this.lag, 0, this.lag.size);
  }

  /** f is held over 2 to this power. */
  get sourceExponent(): number {
    return this.exponent + this.#discrete.assembly.box.coefficients.exponent;
  }

  /** The base is u to its own rounding only just after a fold. */
  solutionAt(time: number): Solution {
    return [
      { vector: this.base, exponent: this.unit, time },
      { vector: this.operands.x, exponent: this.exponent, time: null },
    ];
  }

  /** The largest magnitude in a vector that is held over 2^exponent. */
  async largestIn(vector: GPUBuffer, exponent = this.unit): Promise<number> {
    return (
      (await read(this.#stream, this.#discrete.assembly.extremesOf(this.base, vector))).largestOther * 2 ** exponent
    );
  }

  /** Moves x into the base, but for what the base cannot hold. `largestSource` is that of the equation to come. */
  async fold(largestSource = 0): Promise<void> {
    const { vectors, box } = this.#discrete.assembly;
    const size = Math.max(this.size, largestSource * 2 ** -box.coefficients.exponent);
    const unit = Math.max(exponentOf(size) - BASE_MAGNITUDE, -1000);
    if (size > 0 && Math.abs(unit - this.unit) > UNIT_SLACK) {
      for (const vector of [this.base, this.lag]) if (vector) await this.#rescale(vector, this.unit - unit);
      this.unit = unit;
    }
    const { base, lag } = this;
    const params = { factor: 2 ** Math.min(this.exponent - this.unit, LARGEST_RESCALING) };
    const resources = { params, base, x: this.operands.x, lag };
    this.#stream.dispatch('deviation/fold', vectors.overQuads({ flags: { HAS_LAG: lag !== null }, resources }));
    this.exponent = this.unit;
  }

  /** v += share·(u − v), and u starts again from that v. */
  async advance(share: number): Promise<void> {
    const { x } = this.operands;
    await this.#discrete.assembly.vectors.blendWide(this.lag!, 1 - share, share * 2 ** (this.exponent - this.unit), x);
    this.#stream.copy(this.lag!, 0, x, 0, x.size);
    this.exponent = this.unit;
  }

  /** Folds, and measures the equation for u itself, (A + m)·u = f + m·v, by which residuals are reported. */
  async measure(equation: Equation): Promise<RightSide> {
    const { loader, vectors, box, system, volumes, regions } = this.#discrete.assembly;
    const { f } = this.operands;
    await this.fold(equation.largest);
    await loader.loadSource(f, equation.whole, this.#shift * this.size * 2 ** box.coefficients.exponent);
    if (this.lag) {
      const factor = this.#shift * 2 ** Math.min(this.unit - loader.solutionExponent, LARGEST_RESCALING);
      await vectors.blendWide(f, 1, factor, this.base, volumes);
      this.size = await this.largestIn(this.base);
    }
    const removed = await regions?.removeFreeMeans(f);
    const norm = await system.normOf(f);
    return { norm, imbalance: removed && imbalanceOf(removed, norm), exponent: loader.sourceExponent };
  }

  /** Folds, gives each nearly floating region its level, and fills f with the right-hand side for x. */
  async rebase(equation: Equation): Promise<void> {
    const { vectors, matrix, regions, extremesOf } = this.#discrete.assembly;
    const { x, f } = this.operands;
    const net = regions?.hasWeakOnes ? equation.source.withoutJump?.() : undefined;
    let balances = 0;
    do {
      await this.fold(equation.largest);
      await this.#loadLocalTerms(net ?? equation.source, equation.time);
    } while (balances++ < MOST_BALANCES && (await this.#balance()));
    if (net) await this.#loadLocalTerms(equation.source, equation.time);

    // A residual is rounded to one word, so the second word is that of what the first has left.
    const [high, low] = vectors.scratch;
    matrix.losslessResidual(this.base, f, high);
    vectors.advance(f, vectors.minusOne, high);
    matrix.losslessResidual(this.base, f, low);
    this.#stream.copy(high, 0, f, 0, high.size);
    this.#stream.copy(low, 0, f, high.size, low.size);

    const { largest, largestOther } = await read(this.#stream, extremesOf(x, f));
    const room = Math.min(SOURCE_MAGNITUDE - exponentOf(largestOther), LARGEST_START - exponentOf(largest));
    const magnification = Math.min(room, LARGEST_RESCALING, this.sourceExponent + 1000) || 0;
    for (const vector of [x, f]) await this.#rescale(vector, magnification);
    this.exponent -= magnification;
  }

  /** f = all of the right-hand side but what the unknowns exchange, whose sum over a region is 0. */
  async #loadLocalTerms(source: FieldValues, time: number): Promise<void> {
    const { loader, vectors, box, volumes } = this.#discrete.assembly;
    const { f } = this.operands;
    const values = await withOutlets(this.#discrete, source, time, this.solutionAt(time)[0]);
    await loader.load(f, await loader.measure(values), this.sourceExponent, () => {
      for (const wall of box.walls) {
        const { direction, stride, faceCount } = wall;
        const params = { direction, stride, factors: wall.outflowFactors(this.unit) };
        const launch = { resources: { params, wall: wall.buffer, base: this.base, f }, invocations: faceCount };
        this.#stream.dispatch('deviation/wall-defect', box.wide({ ...launch, bytes: 56 * faceCount }));
      }
    });
    if (this.#reactions) await vectors.blendWide(f, 1, -1, this.base, this.#reactions);
    if (this.lag) await vectors.blendWide(f, 1, this.#shift, this.lag, volumes);
  }

  /**
   * A region with only weak reactions has one slow mode, its level, and its balance gives that directly: what it gains, over
   * the total of its reactions. It resolves to whether a level has moved.
   */
  async #balance(): Promise<boolean> {
    const { regions } = this.#discrete.assembly;
    if (!regions?.hasWeakOnes) return false;
    const gains = await regions.totals(this.operands.f);
    const levels = regions.rowSums!.map((sum, region) => sum && gains[region] / sum);
    const largest = largestOf(levels);
    if (!(largest * 2 ** this.unit > RESOLUTION * this.size)) return false;
    const reduction = Math.max(exponentOf(largest) - BASE_MAGNITUDE, 0);
    await this.#rescale(this.operands.x, -reduction);
    await regions.add(
      this.operands.x,
      'solution',
      levels.map((level) => level * 2 ** -reduction),
    );
    this.size = Math.max(this.size, largest * 2 ** this.unit);
    this.exponent += reduction;
    return true;
  }

  async #rescale(vector: GPUBuffer, exponent: number): Promise<void> {
    if (exponent === 0) return;
    const other = vector === this.base ? this.operands.x : this.base;
    await this.#discrete.assembly.vectors.blendWide(vector, 2 ** Math.min(exponent, LARGEST_RESCALING), 0, other);
  }
}
