/** A matrix on a box, in one of the forms of shaders/media, and how kernels are launched on it. */
import type { Context } from '../gpu/context.ts';
import { runLength, type Launch, type Resources } from '../gpu/dispatch.ts';
import type { ShaderName } from '../gpu/shader.ts';
import type { UniformValues } from '../gpu/uniforms.ts';
import { cellsOf, product, shapeUniform, slotsOf, stripsOf, type Shape } from './shape.ts';

export interface Medium {
  readonly shader: ShaderName;
  readonly flags: Readonly<Record<string, boolean>>;
  readonly resources: Resources;
  /** The floats of coefficients that relaxing one colour reads, and that a pass over all cells reads, for each slot. */
  readonly floatsRead: { readonly oneColour: number; readonly allCells: number };
}

export const uniformMedium: Medium = {
  shader: 'media/uniform',
  flags: {},
  resources: {},
  floatsRead: { oneColour: 0, allCells: 0 },
};

/** As `FlowLayout` of shaders/media/cell-flows.wgsl. */
const NO_FLOW = { first: 0, negligible: 0, stride: 0, lowFirst: 0, lowStride: 0 };

/**
 * β for each cell, 0 in solids, with low words if `wideBeta`; and the row sums, if the shape does not give them. A flow
 * lies in the same buffer as those.
 */
export function cellMedium(
  beta: GPUBuffer,
  wideBeta: boolean,
  rowSum: GPUBuffer | null,
  flow?: { readonly buffer: GPUBuffer; readonly layout: UniformValues },
): Medium {
  const flows = flow ? 3 : 0;
  return {
    shader: 'media/cells',
    flags: { WIDE_BETA: wideBeta, HAS_ROW_SUM: rowSum !== null, ...(flow && { HAS_FLOW: true }) },
    resources: { beta, rowSum: flow?.buffer ?? rowSum, flowLayout: flow?.layout ?? NO_FLOW },
    floatsRead: { oneColour: (rowSum ? 1.5 : 1) + flows, allCells: (rowSum ? 2 : 1) + flows },
  };
}

/** β is 1, or 0 in solids, and `masks` has the open faces; see shaders/operator/mask-faces.wgsl. */
export function maskedMedium(beta: GPUBuffer, masks: GPUBuffer): Medium {
  return {
    shader: 'media/cells',
    flags: { WIDE_BETA: false, HAS_ROW_SUM: false, MASKED: true, BINARY_BETA: true },
    resources: { beta, rowSum: masks, flowLayout: NO_FLOW },
    floatsRead: { oneColour: 1 / 8, allCells: 1 / 4 },
  };
}

/** The planes of stored faces, and the words of a band's edge; see shaders/media/face-layout.wgsl. */
export function faceLayout(hasFlow: boolean): { planes: number; edgeWords: number } {
  return hasFlow ? { planes: 8, edgeWords: 3 } : { planes: 5, edgeWords: 2 };
}

export function faceMedium(faces: GPUBuffer, band: GPUBuffer | null, hasFlow = false): Medium {
  const flows = hasFlow ? 3 : 0;
  return {
    shader: 'media/faces',
    flags: hasFlow ? { HAS_FLOW: true } : {},
    resources: { faces, band },
    floatsRead: { oneColour: 3.5 + flows, allCells: 4 + flows },
  };
}

/** The rows that the box cannot hold; see shaders/media/face-layout.wgsl. */
export interface Band {
  readonly buffer: GPUBuffer;
  readonly extras: number;
  readonly edges: number;
  /** The rows that start the relaxation of each colour. */
  readonly colours: readonly { readonly firstRow: number; readonly count: number }[];
}

export interface LevelFlow {
  /** The largest cell Péclet number along each axis. */
  readonly peclet: readonly number[];
  /** Some of it never leaves the box. Only diffusion then joins its streamlines, so the levels must keep them apart. */
  readonly isClosed: boolean;
}

interface Layout {
  readonly depth?: number;
  readonly band?: Band;
  /** Of a vector, if it has more extra unknowns than the band. */
  readonly length?: number;
  readonly flow?: LevelFlow;
}

type Details = Omit<Launch, 'invocations'>;

export class Operator {
  readonly shape: Shape;
  readonly medium: Medium;
  readonly band: Band | undefined;
  /** 0 for the finest level. */
  readonly depth: number;
  readonly cells: readonly number[];
  /** Those of the box. */
  readonly slots: number;
  readonly vectorLength: number;
  readonly uniform: UniformValues;
  readonly flow: LevelFlow | undefined;

  constructor(shape: Shape, medium: Medium, { depth = 0, band, length, flow }: Layout) {
    this.flow = flow;
    this.shape = shape;
    this.medium = medium;
    this.band = band;
    this.depth = depth;
    this.cells = cellsOf(shape);
    this.slots = slotsOf(this.cells);
    this.vectorLength = length ?? this.slots + (band?.extras ?? 0);
    this.uniform = shapeUniform(shape, this.vectorLength);
  }

  /** Closed cells count too. */
  get unknowns(): number {
    return product(this.cells) + (this.band?.extras ?? 0);
  }

  /** The bytes of a pass over all cells that moves so many floats for each, besides the coefficients. */
  passBytes(floats: number): number {
    return 4 * this.slots * (floats + this.medium.floatsRead.allCells);
  }

  /** Adds this level's shape and medium to a launch. */
  on<Given extends Details>(launch: Given): Given {
    const { shader, flags, resources } = this.medium;
    const [x, , z] = this.shape.axes;
    return {
      ...launch,
      medium: shader,
      level: launch.level ?? this.depth,
      flags: { HAS_Z: z.cells > 1 || z.conductance > 0, PERIODIC_X: x.periodic, ...flags, ...launch.flags },
      resources: { shape: this.uniform, ...resources, ...launch.resources },
    };
  }

  /**
   * The launch of a kernel that uses common/march, over so many layers. A march takes rows in pairs, so it never ends
   * inside a block.
   */
  marching(context: Context, layers: number, details: Details): Launch {
    const strips = stripsOf(this.cells);
    const longest = context.tuning.marchRows ?? 4 * runLength(context, (strips * this.cells[1] * layers) / 4, 32);
    const rows = 2 * Math.ceil(this.cells[1] / Math.ceil(this.cells[1] / longest) / 2);
    const marchesInPlane = Math.ceil(this.cells[1] / rows);
    const resources = { ...details.resources, marches: { rows, marchesInPlane } };
    return this.on({ ...details, resources, invocations: strips * marchesInPlane * layers });
  }
}
