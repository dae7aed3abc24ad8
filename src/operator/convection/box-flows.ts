/** The flow through each face that an ordinary cell of the box has, over the volume of a cell. */
import { registerShaders } from '../../gpu/shader.ts';
import type { Stream } from '../../gpu/stream.ts';
import type { UniformValues } from '../../gpu/uniforms.ts';
import { NONE } from '../../multigrid/groups.ts';
import type { LevelFlow } from '../../multigrid/operator.ts';
import { slotOf, slotsOf, type Shape } from '../../multigrid/shape.ts';
import type { CheckedProblem, Grid, Wall } from '../../problem/checked.ts';
import { pointCount, sideLattice } from '../../problem/grid.ts';
import { checkSamples, largestOf } from '../../problem/sample.ts';
import type { BandRows } from '../band-rows.ts';
import { exponentOf, valueAt, type Coefficients } from '../coefficients.ts';
import { LEAST_DIFFUSION } from '../network.ts';
import { shaders } from '../shaders.generated.ts';
import { circulates, type VisitFlow } from './circulation.ts';
import { faceLattice, velocitiesOnGrid } from './velocity.ts';

/** Of the largest flow: what quadrature and rounding may leave of a divergence that is 0. */
const NEGLIGIBLE_DIVERGENCE = 1e-6;
/** On the GPU the largest flow is at most 2 to this power. */
const LARGEST_FLOW = 20;

/** `low` and `high` are the cells on its two sides, or NONE beyond a wall. */
type Visit = (face: number, low: number, high: number) => void;

export class BoxFlows implements LevelFlow {
  /** For each axis, along it and on its `faceLattice`. */
  readonly faces: readonly Float64Array[];
  /** 1 for a cell that is neither solid nor in the band. */
  readonly ordinary: Uint8Array;
  readonly peclet = [0, 0, 0];
  readonly isClosed: boolean;
  readonly negligible: number;
  /** The matrix is held over 2 to this power. */
  readonly exponent: number;
  readonly #grid: Grid;
  readonly #periodic: readonly boolean[];
  readonly #coefficients: Coefficients;
  readonly #largest: number;

  constructor(problem: CheckedProblem, coefficients: Coefficients, band?: BandRows) {
    const { grid, periodic } = problem;
    [this.#grid, this.#periodic, this.#coefficients] = [grid, periodic, coefficients];
    this.ordinary = coefficients.solid?.map((solid) => 1 - solid) ?? new Uint8Array(grid.cellCount).fill(1);
    for (const unknown of band?.unknowns ?? []) if (unknown < grid.cellCount) this.ordinary[unknown] = 0;
    this.faces = problem.velocity!.map((field, axis) => {
      const velocities = velocitiesOnGrid(field, problem, axis);
      const [flows, unused] = [new Float64Array(velocities.length), new Uint8Array(velocities.length).fill(1)];
      const seam = grid.cells[axis] * [1, grid.cells[0], grid.cells[0] * grid.cells[1]][axis];
      this.forEachFace(axis, (face, low, high) => {
        unused[face] = 0;
        flows[face] = velocities[face] / grid.spacing[axis];
        if (low === NONE || high === NONE) return;
        if (high <= low) flows[face - seam] = flows[face];
        this.peclet[axis] = Math.max(this.peclet[axis], Math.abs(flows[face]) / this.conductance(axis, low, high));
      });
      checkSamples(field.name, velocities, 'finite', faceLattice(grid, axis), unused);
      return flows;
    });
    this.#largest = Math.max(...[...this.faces, band?.links.flows ?? new Float64Array(0)].map(largestOf));
    this.negligible = NEGLIGIBLE_DIVERGENCE * this.#largest;
    this.exponent = Math.max(coefficients.exponent, exponentOf(this.#largest) - LARGEST_FLOW);
    const forEachLink = (visit: VisitFlow): void => {
      this.faces.forEach((flows, axis) => this.forEachFace(axis, (face, low, high) => visit(low, high, flows[face])));
      band?.links.flows?.forEach((flow, link) => visit(band.links.from[link], band.links.to[link], flow));
    };
    this.isClosed = circulates(grid.cellCount + (band?.extraCells.length ?? 0), forEachLink, this.negligible);
  }

  /** Visits the faces of ordinary cells, but not those with a solid. A periodic seam is the face at the high end. */
  forEachFace(axis: number, visit: Visit): void {
    const { cells, cellCount } = this.#grid;
    const { solid } = this.#coefficients;
    const [count, stride] = [cells[axis], [1, cells[0], cells[0] * cells[1]][axis]];
    const periodic = this.#periodic[axis];
    for (let slab = 0, face = 0; slab < cellCount; slab += stride * count) {
      for (let index = 0; index <= count; index++) {
        for (let line = slab; line < slab + stride; line++, face++) {
          const low = index > 0 ? line + stride * (index - 1) : NONE;
          const high = index < count ? line + stride * index : periodic ? line : NONE;
          if (low === NONE || high === NONE) {
            if (!periodic && this.ordinary[Math.min(low, high)]) visit(face, low, high);
          } else if ((this.ordinary[low] || this.ordinary[high]) && !(solid && (solid[low] || solid[high]))) {
            visit(face, low, high);
          }
        }
      }
    }
  }

  /** That of diffusion between two cells. */
  conductance(axis: number, low: number, high: number): number {
    const { samples } = this.#coefficients.beta;
    return 2 / (1 / valueAt(samples, low) + 1 / valueAt(samples, high)) / this.#grid.spacing[axis] ** 2;
  }

  /** The outflow through each face of a wall, unless all are 0. */
  through({ axis, end }: Wall): Float64Array | undefined {
    const { cells } = this.#grid;
    const stride = [1, cells[0], cells[0] * cells[1]][axis];
    const outflows = new Float64Array(pointCount(sideLattice(this.#grid, axis, end))).map((_, face) => {
      const index = end * cells[axis] + (cells[axis] + 1) * Math.floor(face / stride);
      return (2 * end - 1) * this.faces[axis][(face % stride) + stride * index];
    });
    return outflows.some(Boolean) ? outflows : undefined;
  }

  /** For the kernels in float32, which take a face without conductance for a wall. */
  withLeastDiffusion({ axes, sigma }: Shape): Shape {
    const { beta, betaUnit } = this.#coefficients;
    const least = LEAST_DIFFUSION * this.#largest * 2 ** -this.exponent * (betaUnit / beta.max);
    const conductanceOf = (given: number, axis: number): number =>
      axis < this.#grid.dimension ? Math.max(given, least) : 0;
    return {
      sigma,
      axes: axes.map((axis, index) => ({ ...axis, conductance: conductanceOf(axis.conductance, index) })),
    };
  }

  /** As shaders/media/cell-flows.wgsl reads them, after so many floats of row sums. A word that never varies is one quad. */
  async store(stream: Stream, rowSumFloats: number): Promise<{ buffer: GPUBuffer; layout: UniformValues }> {
    registerShaders(shaders);
    const padded = this.#grid.cells.map((count) => count + 1);
    const scale = 2 ** -this.exponent;
    const planes = [0, 1, 2].flatMap((axis) => {
      const flows = this.faces[axis] ?? new Float64Array(1);
      const varies = flows.some((flow) => flow !== flows[0]);
      const [high, low] = [0, 1].map(() => new Float32Array(varies ? slotsOf(padded) : 4));
      const [nx, ny] = faceLattice(this.#grid, axis).counts;
      for (let at = 0; at < (varies ? flows.length : 4); at++) {
        const row = Math.floor(at / nx);
        const slot = varies
          ? slotOf(padded, (at % nx) + padded[0] * ((row % ny) + padded[1] * Math.floor(row / ny)))
          : at;
        const flow = scale * flows[varies ? at : 0];
        high[slot] = flow;
        low[slot] = flow - high[slot];
      }
      return [high, low.some(Boolean) ? low : low.subarray(0, 4)];
    });
    let end = rowSumFloats;
    const firsts = planes.map(({ length }) => (end += length) - length);
    const buffer = stream.memory.allocate('flows', 4 * end);
    for (const [index, plane] of planes.entries()) await stream.write(buffer, 4 * firsts[index], plane);
    const [[first, stride], [lowFirst, lowStride]] = [0, 1].map((word) => [
      [0, 2, 4].map((plane) => firsts[plane + word] / 4),
      [0, 2, 4].map((plane) => Number(planes[plane + word].length > 4)),
    ]);
    return { buffer, layout: { first, stride, lowFirst, lowStride, negligible: scale * this.negligible } };
  }
}
