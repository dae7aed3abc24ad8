/** The kernels of a cycle: smoothing on one level, and the transfers between two. */
import type { Resources } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import type { UniformValues } from '../gpu/uniforms.ts';
import type { CycleLevel, Vectors } from './cycle.ts';
import type { Operator } from './operator.ts';
import { hasSeam, pairingOf, product, seamColours } from './shape.ts';

/** The blocks that are not one coarse unknown, or that hold band cells. */
export interface IrregularBlocks {
  readonly count: number;
  readonly blocks: GPUBuffer;
  /** See shaders/hierarchy/blocks.wgsl. */
  readonly parents: GPUBuffer;
}

/** The over-relaxation, by the number of axes that are paired. */
export const OMEGA = [1, 1, 1.1, 1.1];
/**
 * Along a single axis, half a relaxation turns a correction that is constant in each block into a linear one. So the
 * steps beside the transfers are halves, and three steps on either side do more than four whole ones.
 */
const ALONG_ONE_AXIS = { before: [1, 1, 0.5], after: [0.5, 1, 1] };

/** From this cell Péclet number on, a level is relaxed along its flow. */
export const FAST_FLOW = 2;
/** A red-black sweep carries an error through only two cells, so a fast flow takes this many. */
const FLOW_SWEEPS = 4;
/** A cell is relaxed along a line if the flow along it has this share of its diagonal. */
const LINE_SHARE = 0.25;
/** The most cells that one invocation relaxes in turn. */
const LONGEST_LINE = 256;

/** About what one row of the band, and one irregular block, move. */
const BAND_ROW_BYTES = 112;
const IRREGULAR_BLOCK_BYTES = { restrict: 400, prolong: 112 };

/** One colour of a band. */
export function relaxBand(stream: Stream, operator: Operator, { x, b }: Vectors, colour: number, omega: number): void {
  if (!operator.band) return;
  const { buffer: band, colours, extras } = operator.band;
  stream.dispatch('cycle/smooth-band', {
    flags: operator.medium.flags,
    resources: { x, b, band, params: { ...colours[colour], omega } },
    invocations: colours[colour].count,
    level: operator.depth,
    bytes: BAND_ROW_BYTES * (colours[colour].count + extras / colours.length),
  });
}

/** A level that has a coarser one below it. */
export class Level implements CycleLevel {
  readonly operator: Operator;
  readonly coarse: Operator;
  readonly #stream: Stream;
  readonly #irregular: IrregularBlocks | undefined;

  constructor(stream: Stream, operator: Operator, coarse: Operator, irregular?: IrregularBlocks) {
    this.operator = operator;
    this.coarse = coarse;
    this.#stream = stream;
    this.#irregular = irregular;
  }

  get unknowns(): readonly [number, number] {
    return [this.operator.unknowns, this.coarse.unknowns];
  }

  /**
   * Red and black take turns, straight through the coarse correction. Reversing them after it would make the cycle
   * symmetric, but would relax one colour twice running, and costs a fifth more iterations.
   */
  smooth(vectors: Vectors, plainSweeps: number, stage: 'from-zero' | 'before' | 'after'): void {
    const { shape, depth, slots, vectorLength, flow } = this.operator;
    const fastAxes = [0, 1, 2].filter((axis) => flow && flow.peclet[axis] > FAST_FLOW && shape.axes[axis].cells > 1);
    const sweeps = fastAxes.length > 0 ? FLOW_SWEEPS : plainSweeps;
    const axes = pairingOf(shape).filter(Boolean).length;
    const omegas =
      axes === 1 && fastAxes.length === 0
        ? ALONG_ONE_AXIS[stage === 'after' ? stage : 'before']
        : Array<number>(2 * sweeps).fill(OMEGA[axes]);
    // Restriction has zeroed the extra unknowns of a coarse level.
    if (stage === 'from-zero' && depth === 0 && vectorLength > slots) this.#stream.clear(vectors.x, 4 * slots);
    const seams = hasSeam(shape);
    if (stage === 'from-zero' && seams) this.#stream.clear(vectors.x, 0, 4 * slots);
    omegas.forEach((omega, step) => {
      if (step === (stage === 'after' ? 0 : 2)) for (const axis of fastAxes) this.#relaxLines(vectors, axis);
      const colour = (step + (stage === 'after' ? omegas.length : 0)) % 2;
      for (const seam of seamColours(shape)) {
        this.#relaxBox(vectors, colour + seam, omega, stage === 'from-zero' && step === 0 && !seams);
      }
      for (const seam of seams ? [0, 2] : [0]) relaxBand(this.#stream, this.operator, vectors, colour + seam, omega);
    });
  }

  #relaxBox({ x, b }: Vectors, colour: number, omega: number, fromZero: boolean): void {
    const { operator } = this;
    const launch = operator.marching(this.#stream.context, operator.cells[2], {
      flags: { FROM_ZERO: fromZero, HAS_SEAM: hasSeam(operator.shape) },
      resources: { x, b, params: { colour, omega } },
      bytes: colour > 1 ? 0 : 4 * operator.slots * ((fromZero ? 1.5 : 2) + operator.medium.floatsRead.oneColour),
    });
    this.#stream.dispatch('cycle/smooth', launch);
  }

  #relaxLines({ x, b }: Vectors, axis: number): void {
    const { operator } = this;
    const cells = operator.cells[axis];
    // Round a periodic axis the stretches must alternate in colour.
    const stretches = cells > LONGEST_LINE ? 2 * Math.ceil(cells / (2 * LONGEST_LINE)) : 1;
    const counts = operator.cells.with(axis, stretches);
    for (const colour of [0, 1]) {
      const launch = operator.on({
        flags: { ALONG_X: axis === 0, ALONG_Y: axis === 1 },
        resources: { x, b, params: { counts, colour, length: Math.ceil(cells / stretches), share: LINE_SHARE } },
        invocations: product(counts),
        bytes: operator.passBytes(2),
      });
      this.#stream.dispatch('convection/smooth-lines', launch);
    }
  }

  /** coarse.b = Pᵀ(b − A x). It leaves the coarse level's extra unknowns at 0. */
  restrict({ x, b }: Vectors, coarse: Vectors): void {
    const { operator } = this;
    const resources = { x, b, coarse: this.coarse.uniform, coarseB: coarse.b, coarseX: coarse.x };
    const bytes = operator.passBytes(2) + coarse.b.size;
    const launch = operator.marching(this.#stream.context, this.coarse.cells[2], {
      flags: this.#flags,
      resources,
      bytes,
    });
    this.#stream.dispatch('cycle/restrict', launch);
    this.#onIrregularBlocks('restrict', resources, {});
  }

  /** x += P coarseX, which spoils coarseX. With `labels` both hold the labels of sealed regions. */
  prolong(x: GPUBuffer, coarseX: GPUBuffer, labels = false): void {
    const { operator } = this;
    const resources = { x, coarseX, coarse: this.coarse.uniform };
    this.#onIrregularBlocks('prolong', resources, { labels });
    const bytes = 8 * operator.slots + coarseX.size;
    const launch = operator.marching(this.#stream.context, operator.cells[2], { flags: this.#flags, resources, bytes });
    this.#stream.dispatch('cycle/prolong', launch);
  }

  get #flags(): Record<string, boolean> {
    return { PAIRS_X: pairingOf(this.operator.shape)[0] };
  }

  #onIrregularBlocks(transfer: 'restrict' | 'prolong', resources: Resources, params: UniformValues): void {
    if (!this.#irregular) return;
    const { count, blocks, parents } = this.#irregular;
    const launch = this.operator.on({
      resources: { ...resources, blocks, parents, params: { count, ...params } },
      invocations: count,
      bytes: IRREGULAR_BLOCK_BYTES[transfer] * count,
    });
    this.#stream.dispatch(`cycle/${transfer}-irregular`, launch);
  }
}
