/** The matrix of one grid, as kernels. */
import type { Launch, Resources } from '../gpu/dispatch.ts';
import type { ShaderName } from '../gpu/shader.ts';
import type { Stream } from '../gpu/stream.ts';
import type { UniformValues } from '../gpu/uniforms.ts';
import type { Vectors } from '../multigrid/cycle.ts';
import { levelConstants } from './coefficients.ts';
import type { Shape } from './shape.ts';

/** In float32; in extended precision; or in that on a unit vector, to find entries of the matrix. */
type Arithmetic = 'single' | 'double' | 'probing';

export class Operator {
  readonly stream: Stream;
  readonly shape: Shape;
  readonly depth: number;
  /** For each face, with solids. */
  readonly drag: GPUBuffer | null;
  readonly #constants: UniformValues;
  readonly #flags: Launch['flags'];

  constructor(stream: Stream, shape: Shape, depth: number, hasSolids: boolean) {
    const { pores, collocated, walls } = shape.problem;
    this.stream = stream;
    this.shape = shape;
    this.depth = depth;
    this.drag = hasSolids ? this.faceArray('drag') : null;
    this.#constants = levelConstants(shape);
    this.#flags = {
      THREE: shape.dimension === 3,
      PORO: pores !== undefined,
      SOLIDS: hasSolids,
      COLLOCATED: collocated,
      LOADED: pores !== undefined && walls.some(({ kind }) => kind === 'open'),
    };
  }

  get faceSlots(): number {
    return this.shape.dimension * this.shape.stride;
  }

  faceArray(label: string): GPUBuffer {
    return this.stream.memory.allocate(label, 4 * this.faceSlots);
  }

  run(kernel: ShaderName, invocations: number, resources: Resources, arithmetic: Arithmetic = 'single'): void {
    this.stream.dispatch(kernel, {
      medium: arithmetic === 'single' ? 'saddle/single' : 'saddle/double',
      flags: { ...this.#flags, PROBING: arithmetic === 'probing' },
      resources: { level: this.#constants, drag: this.drag, ...resources },
      invocations,
      level: this.depth,
      bytes: 12 * this.shape.length,
    });
  }

  /** y = A x */
  apply(x: GPUBuffer, y: GPUBuffer): void {
    this.run('saddle/apply', this.shape.stride, { x, y, b: null, params: { subtracts: false } });
  }

  /** y = b − A x */
  residual({ x, b }: Vectors, y: GPUBuffer): void {
    this.run('saddle/apply', this.shape.stride, { x, y, b, params: { subtracts: true } });
  }
}
