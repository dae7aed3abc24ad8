/** The matrix of −∇·(β∇u) + σu on the plain box, on the GPU, over 2^exponent. */
import type { Launch, Resources } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import type { UniformValues } from '../gpu/uniforms.ts';
import type { GpuVectors } from '../gpu/vectors.ts';
import { cellMedium, maskedMedium, Operator, uniformMedium } from '../multigrid/operator.ts';
import { wallConductance, type Axis, type Shape } from '../multigrid/shape.ts';
import type { CheckedProblem, Grid } from '../problem/checked.ts';
import type { Coefficients } from './coefficients.ts';
import type { BoxFlows } from './convection/box-flows.ts';
import type { Dots, Matrix } from './system.ts';
import { importField, upload } from './transfer.ts';
import { GpuWall } from './walls.ts';

export type Box = Pick<CheckedProblem, 'grid' | 'periodic' | 'walls'>;

function shapeOf({ grid, periodic }: Box, coefficients: Coefficients, walls: readonly GpuWall[]): Shape {
  const scale = 2 ** -coefficients.exponent;
  const resistance = (direction: number): number =>
    walls.find((wall) => wall.direction === direction)?.resistance ?? Infinity;
  const axes = grid.cells.map((cells, axis): Axis => ({
    cells,
    periodic: periodic[axis] && cells > 1,
    conductance: axis < grid.dimension ? (coefficients.betaUnit / grid.spacing[axis] / grid.spacing[axis]) * scale : 0,
    lastWidth: 1,
    wallResistance: [resistance(2 * axis), resistance(2 * axis + 1)],
  }));
  return { axes, sigma: coefficients.sigma.min * scale };
}

/** `Constants` of shaders/operator/wide-operator.wgsl. */
function wideConstants({ axes, sigma }: Shape): UniformValues {
  const exact = {
    conductance: axes.map((axis) => (axis.cells > 1 ? axis.conductance : 0)),
    sigma: [sigma],
    lowWall: axes.map((axis) => wallConductance(axis, 0)),
    highWall: axes.map((axis) => wallConductance(axis, 1)),
  };
  const lowWords = Object.entries(exact).map(([name, values]) => [`${name}Low`, values.map((v) => v - Math.fround(v))]);
  return { ...exact, ...Object.fromEntries(lowWords), conserves: false };
}

/** The same matrix, for one β and solids. */
function masked(stream: Stream, general: Operator, beta: GPUBuffer): Operator {
  const masks = stream.memory.allocate('masks of faces', general.slots);
  const resources = { x: null, masks, marches: { rows: 0, marchesInPlane: 0 } };
  stream.dispatch(
    'operator/mask-faces',
    general.on({ resources, invocations: general.slots / 4, bytes: general.passBytes(1 / 4) }),
  );
  return new Operator(general.shape, maskedMedium(beta, masks), { length: general.vectorLength });
}

interface Parts {
  readonly box: Box;
  readonly coefficients: Coefficients;
  readonly walls: readonly GpuWall[];
  readonly shape: Shape;
}

export class BoxMatrix implements Matrix {
  /** How a residual rounds a flow; see shaders/common/wide-flow.wgsl. */
  conserves = false;
  readonly grid: Grid;
  readonly periodic: Box['periodic'];
  readonly coefficients: Coefficients;
  readonly walls: readonly GpuWall[];
  readonly operator: Operator;
  readonly #stream: Stream;
  readonly #vectors: GpuVectors;
  readonly #shape: Shape;
  readonly #constants: UniformValues;
  /** σ and the walls' conductances, wide, where they vary from cell to cell. */
  readonly #rowSum: GPUBuffer | null;

  static async build(
    stream: Stream,
    vectors: GpuVectors,
    box: Box,
    coefficients: Coefficients,
    flows?: BoxFlows,
  ): Promise<BoxMatrix> {
    const { beta, sigma, solid, betaUnit, exponent } = coefficients;
    const walls = box.walls.map((wall) => new GpuWall(stream, wall, box.grid, coefficients, flows?.through(wall)));
    const { length } = vectors;
    const parts = { box, coefficients, walls, shape: shapeOf(box, coefficients, walls) };
    const open = new Operator(parts.shape, uniformMedium, { length });
    const storesRowSum = sigma.min < sigma.max || walls.some((wall) => wall.varies);
    if (beta.min === beta.max && !solid && !storesRowSum && !flows)
      return new BoxMatrix(stream, vectors, parts, open, null);

    const cells = await upload(stream, vectors, beta.min === beta.max ? 1 : beta.samples, {
      factor: beta.min === beta.max ? 1 : 1 / betaUnit,
      skip: solid,
    });
    const wide = cells.low !== null;
    const betaVector = stream.memory.allocate('coefficient β', (wide ? 8 : 4) * length);
    importField(stream, vectors, open, cells, betaVector, wide);
    const flow = await flows?.store(stream, storesRowSum ? 2 * length : 0);
    const rowSum = storesRowSum ? (flow?.buffer ?? stream.memory.allocate('coefficient σ', 8 * length)) : null;
    const medium = cellMedium(betaVector, wide, rowSum, flow);
    const general = new Operator(flows?.withLeastDiffusion(open.shape) ?? open.shape, medium, {
      length,
      flow: flows && { peclet: flows.peclet, isClosed: flows.isClosed },
    });
    const operator = beta.min === beta.max && !rowSum && !flows ? masked(stream, general, betaVector) : general;
    const matrix = new BoxMatrix(stream, vectors, parts, operator, rowSum);
    if (rowSum) {
      const field = await upload(stream, vectors, sigma.samples, { factor: 2 ** -exponent });
      importField(stream, vectors, matrix.#withoutRowSum(), field, rowSum);
      matrix.addWallsToRowSum();
    }
    return matrix;
  }

  private constructor(stream: Stream, vectors: GpuVectors, parts: Parts, operator: Operator, rowSum: GPUBuffer | null) {
    this.grid = parts.box.grid;
    this.periodic = parts.box.periodic;
    this.coefficients = parts.coefficients;
    this.walls = parts.walls;
    this.operator = operator;
    this.#stream = stream;
    this.#vectors = vectors;
    this.#shape = parts.shape;
    this.#constants = wideConstants(parts.shape);
    this.#rowSum = rowSum;
  }

  /** The box with arrays that the GPU will fill. Nothing is known of where its solids lie. */
  withArrays(
    vectors: GpuVectors,
    box: Box,
    walls: readonly GpuWall[],
    beta: GPUBuffer,
    rowSum: GPUBuffer | null,
  ): BoxMatrix {
    const coefficients = { ...this.coefficients, solid: undefined };
    const shape = shapeOf(box, coefficients, walls);
    const operator = new Operator(shape, cellMedium(beta, false, rowSum), { length: vectors.length });
    return new BoxMatrix(this.#stream, vectors, { box, coefficients, walls, shape }, operator, rowSum);
  }

  /** For a kernel that writes the row sum, and so cannot also have it bound for reading. */
  #withoutRowSum(): Operator {
    const { shape, medium, vectorLength } = this.operator;
    const withoutRowSum = {
      ...medium,
      flags: { ...medium.flags, HAS_ROW_SUM: false },
      resources: { ...medium.resources, rowSum: null },
    };
    return new Operator(shape, withoutRowSum, { length: vectorLength });
  }

  /** Completes a stored row sum that holds σ. */
  addWallsToRowSum(): void {
    if (!this.#rowSum) return;
    for (const wall of this.walls.filter(({ resistance }) => resistance < Infinity)) {
      this.#stream.dispatch('operator/fold-wall', this.wide(wall.fold(this.#rowSum, 1, 0), this.#withoutRowSum()));
    }
  }

  /** Adds what a kernel that uses operator/wide-operator needs. */
  wide(launch: Launch, operator = this.operator): Launch {
    return operator.on({ ...launch, resources: { ...launch.resources, constants: this.#constants } });
  }

  apply(x: GPUBuffer, y: GPUBuffer, dots?: Dots): void {
    const { operator } = this;
    const launch = operator.marching(this.#stream.context, operator.cells[2], {
      flags: operator.flow && { FITS_EXACTLY: true },
      resources: { x, y, other: dots?.other ?? x },
      bytes: operator.passBytes(dots ? 3 : 2),
    });
    this.#vectors.reduce('operator/apply', launch, dots ? [dots.withY, dots.withOther] : []);
  }

  residual(x: GPUBuffer, f: GPUBuffer, r: GPUBuffer, squaredNorm?: GPUBuffer): void {
    this.#residual({ x, f, r, wideRowSum: this.#rowSum }, this.#constants, squaredNorm);
  }

  /** The residual without σ, and without what diffuses through the walls. */
  losslessResidual(x: GPUBuffer, f: GPUBuffer, r: GPUBuffer): void {
    const axes = this.#shape.axes.map((axis): Axis => ({ ...axis, wallResistance: [Infinity, Infinity] }));
    this.#residual({ x, f, r, wideRowSum: null }, wideConstants({ axes, sigma: 0 }));
  }

  #residual(vectors: Resources, constants: UniformValues, squaredNorm?: GPUBuffer): void {
    const { operator, conserves } = this;
    const resources: Resources = { ...vectors, constants: { ...constants, conserves } };
    const launch = operator.marching(this.#stream.context, 2 * operator.cells[2], {
      flags: { STORED_ROW_SUM: resources.wideRowSum !== null },
      resources,
      bytes: operator.passBytes(5),
    });
    this.#vectors.reduce('operator/residual', launch, squaredNorm ? [squaredNorm] : []);
  }

  /** Adds the walls' inflow to a wide source that is held over 2^exponent. */
  addInflow(f: GPUBuffer, exponent: number): void {
    for (const wall of this.walls.filter(({ hasInflow }) => hasInflow)) {
      this.#stream.dispatch('operator/fold-wall', this.wide(wall.fold(f, 0, wall.inflowFactor(exponent))));
    }
  }
}
