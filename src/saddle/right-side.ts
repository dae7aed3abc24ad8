/** Samples the forces, sources and boundary data into the right-hand side of shaders/saddle/rows.wgsl, in its units. */
import type { Triple } from '../problem/checked.ts';
import type { Side } from '../problem/saddle/checked.ts';
import { perAxis } from '../problem/grid.ts';
import { implicitStep, materialOf } from './coefficients.ts';
import type { Fluid } from './fluid.ts';
import { restOf, type Rest } from './rest.ts';
import { forEachOnSide, sampleFor, type Lookup } from './sampling.ts';
import { forEachIndex, lengthUnit, type Shape } from './shape.ts';

export class RightSide {
  readonly values: Float64Array;
  /** By site: what the walls' velocities bring into each cell, with the grid's own spacings. */
  readonly inflow: Float64Array;
  /** It has been taken out of the values. */
  readonly rest: Rest;
  /** Of the velocities that the walls are given: the largest component, and the most that one varies by. */
  readonly wallSpeeds = { range: 0, largest: 0 };
  readonly #speedBounds = [0, 1, 2].map(() => ({ least: Infinity, most: -Infinity }));
  readonly #shape: Shape;
  readonly #fluid: Fluid;
  readonly #time: number;
  /** Takes a stress to the kernels' units. */
  readonly #perStress: number;

  constructor(shape: Shape, fluid: Fluid, time: number) {
    const { problem } = shape;
    this.values = new Float64Array(shape.length);
    this.inflow = new Float64Array(shape.stride);
    [this.#shape, this.#fluid, this.#time] = [shape, fluid, time];
    this.#perStress = lengthUnit(problem) / problem.mu;
    this.rest = restOf(shape, fluid);
    this.#addForce();
    for (const wall of problem.walls) {
      if (wall.kind === 'fixed') this.#addVelocity(wall);
      if (wall.kind === 'open') this.#addStress(wall);
    }
    this.#addFluid();
  }

  #addForce(): void {
    const shape = this.#shape;
    shape.problem.force.forEach((field, axis) => {
      if (field.kind === 'constant' && field.value === 0) return;
      // The force takes on the kernels' rounding of 1/h, or one that is a gradient would stir the fluid.
      const rounding = shape.inverse[axis] * shape.spacing[axis] || 1;
      const scale = this.#perStress * lengthUnit(shape.problem) * rounding;
      const force = sampleFor(shape, axis, field, this.#time);
      forEachIndex(shape.counts(axis), (at) => {
        this.values[shape.slot(axis, at)] =
          scale * this.#fluid.volumeOf(axis, at) * (force(at) - this.rest.gradient[axis]);
      });
    });
  }

  #addToMomentum(wall: Side, axis: number, factor: number, data: Lookup): void {
    forEachOnSide(this.#shape, axis, wall, (at) => {
      this.values[this.#shape.slot(axis, at)] += factor * this.#fluid.volumeOf(axis, at) * data(at);
    });
  }

  #addVelocity(wall: Side): void {
    const shape = this.#shape;
    const { collocated, pores } = shape.problem;
    const { capacity } = materialOf(shape.problem);
    const inverse = shape.inverse[wall.axis];
    const data = wall.vector.map((field, axis) => sampleFor(shape, axis, field, this.#time, wall));
    for (const axis of shape.axes) {
      if (shape.onFaces(axis, wall.axis)) continue;
      // On the corner with a loaded side, the face takes its shear stress from that side.
      const counts: Lookup = (at) => Number(!pores || this.#fluid.volumeOf(axis, at) === 1);
      this.#addToMomentum(wall, axis, 2 * Math.fround(inverse * inverse), (at) => counts(at) * data[axis](at));
    }
    forEachOnSide(shape, shape.dimension, wall, (at) => {
      if (this.#fluid.isSolid(at)) return;
      const normal = data[wall.axis](at);
      const inflow = (1 - 2 * wall.end) * inverse * normal;
      if (!pores) this.#noteWall(wall, at, data);
      if (!collocated) this.values[shape.slot(wall.axis, at, wall.axis, wall.end)] = normal;
      if (collocated) this.values[shape.slot(shape.dimension, at)] += inflow;
      if (collocated && pores) this.values[shape.slot(shape.dimension + 1, at)] += capacity * inflow;
    });
  }

  #noteWall({ axis, end }: Side, at: Triple, velocity: readonly Lookup[]): void {
    const { wallSpeeds } = this;
    this.inflow[this.#shape.slot(0, at)] += ((1 - 2 * end) * velocity[axis](at)) / this.#shape.spacing[axis];
    velocity.forEach((component, along) => {
      const [value, bounds] = [component(at), this.#speedBounds[along]];
      [bounds.least, bounds.most] = [Math.min(bounds.least, value), Math.max(bounds.most, value)];
      wallSpeeds.range = Math.max(wallSpeeds.range, bounds.most - bounds.least);
      wallSpeeds.largest = Math.max(wallSpeeds.largest, Math.abs(value));
    });
  }

  #addStress(wall: Side): void {
    const shape = this.#shape;
    const outward = 2 * wall.end - 1;
    const scale = this.#perStress * shape.inverse[wall.axis];
    // The normal's face has half a cell, and the whole of the stress.
    if (wall.vector.length === 0 && wall.pressure) {
      const pressure = sampleFor(shape, wall.axis, wall.pressure, this.#time, wall);
      this.#addToMomentum(wall, wall.axis, -2 * outward * scale, (at) => pressure(at) - this.rest.pressureAt(at, wall));
    }
    wall.vector.forEach((field, axis) => {
      const traction = sampleFor(shape, axis, field, this.#time, wall);
      if (axis === wall.axis) return this.#addToMomentum(wall, axis, 2 * scale, traction);
      this.#addToMomentum(wall, axis, scale, (at) => Number(this.#fluid.volumeOf(axis, at) === 1) * traction(at));
      this.#addToMomentum(wall, wall.axis, outward * this.#perStress * shape.inverse[axis], (at) => {
        const next = perAxis((other) => (other === axis ? (at[axis] + 1) % shape.sites[axis] : at[other]));
        return traction(next) - traction(at);
      });
    });
  }

  #addFluid(): void {
    const shape = this.#shape;
    const { pores, walls } = shape.problem;
    if (!pores) return;
    const { compliance, capacity, conduction } = materialOf(shape.problem);
    const field = shape.dimension + 1;
    const perVolume = (capacity * (1 + compliance) * implicitStep(pores)) / compliance;
    const source = sampleFor(shape, field, pores.source, this.#time);
    const sourceScale = perVolume * lengthUnit(shape.problem);
    forEachIndex(shape.cells, (at) => (this.values[shape.slot(field, at)] += sourceScale * source(at)));
    for (const wall of walls) {
      const inverse = shape.inverse[wall.axis];
      const data = sampleFor(shape, field, (wall.pressure ?? wall.flux)!, this.#time, wall);
      const scale = wall.pressure
        ? 2 * conduction * Math.fround(inverse * inverse) * this.#perStress
        : -perVolume * inverse;
      forEachOnSide(shape, field, wall, (at) => (this.values[shape.slot(field, at)] += scale * data(at)));
    }
  }
}
