/** Zebra line relaxation in 2D: along the narrow axis of stretched cells, and otherwise along both axes in turn. */
import type { Triple } from '../problem/checked.ts';
import { frictionAcross, materialOf } from './coefficients.ts';
import type { Operator } from './operator.ts';
import { boxOf, factorBlocks, type Block, type Relax } from './blocks.ts';
import { boxSweep, distributing, rimSweep } from './relax-points.ts';
import type { Shape } from './shape.ts';

const LINE_DAMPING = 0.8;

/** A line that is the whole grid would have the grid's singular matrix. */
function lineAxes(shape: Shape): number[] {
  return shape.cells[0] > 1 && shape.cells[1] > 1 ? shape.narrowest(shape.axes) : [];
}

/** A periodic line is folded, 0, n − 1, 1, n − 2, …, which keeps its matrix banded at twice the width. */
function linesOf(shape: Shape, axis: number, counts: Triple, slotsOf: (at: Triple) => number[], colours = 2): Block[] {
  const length = counts[axis];
  const folded = (step: number): number => (step % 2 === 0 ? step / 2 : length - (step + 1) / 2);
  const order = Array.from({ length }, (_, step) => (shape.problem.periodic[axis] ? folded(step) : step));
  return Array.from({ length: counts[1 - axis] }, (_, line) => ({
    slots: order.flatMap((index) => slotsOf(axis === 0 ? [index, line, 0] : [line, index, 0])),
    colour: line % colours,
  }));
}

function bandOf({ problem }: Shape, axis: number, straight: number): number {
  return problem.periodic[axis] ? 2 * straight + 2 : straight;
}

export function boxLineSweep(operator: Operator, scratch: GPUBuffer): Relax[] {
  const { shape } = operator;
  const { collocated } = shape.problem;
  const axes = lineAxes(shape);
  if (axes.length === 0) return boxSweep(operator, scratch);
  return axes.flatMap((axis) => {
    const lines = linesOf(shape, axis, shape.cells, (at) => boxOf(shape, at), collocated ? 3 : 2);
    const band = bandOf(shape, axis, (collocated ? 3 : 2) * (shape.fields + 1));
    return factorBlocks(operator, lines, { band, damping: LINE_DAMPING });
  });
}

/**
 * A potential w that is constant along a line needs δP = friction·w more. In a porous solid the share of that which
 * does not drain through the ends goes to p, and the rest compresses the solid, so that less w is needed.
 */
function frictionGains(shape: Shape, axis: number): Triple | undefined {
  const friction = frictionAcross(shape, axis);
  if (friction === 0) return undefined;
  const { compliance, capacity, conduction } = materialOf(shape.problem);
  const drains = shape.problem.walls.filter((wall) => wall.axis === axis && wall.pressure).length;
  // The distance to a drain, over the thickness of the layer that a step drains.
  const depth = ((shape.cells[axis] * shape.spacing[axis]) / drains) * Math.sqrt(capacity / conduction);
  const drained = depth > 0 ? Math.tanh(depth) / depth : 0;
  const stiffness = 2 * (1 + compliance) * shape.inverse[1 - axis] ** 2;
  const kept = stiffness / (stiffness + compliance * drained * friction);
  return [kept - 1, kept * friction, kept * friction * (1 - drained)];
}

export function distributiveLineSweep(operator: Operator, scratch: GPUBuffer): Relax[] {
  const { shape } = operator;
  const axes = lineAxes(shape);
  if (axes.length === 0) return boxSweep(operator, scratch);
  const relaxField = (field: number, axis: number, potential?: GPUBuffer): Relax[] => {
    const lines = linesOf(shape, axis, shape.counts(field), (at) => [shape.slot(field, at)]);
    return factorBlocks(operator, lines, {
      band: shape.problem.periodic[axis] ? 2 : 1,
      damping: 1,
      potential,
      gains: potential && frictionGains(shape, axis),
    });
  };
  const [volume, fluid] = [2, 3];
  const sweeps = axes.flatMap((axis) => [
    ...(shape.problem.pores ? [0, 1, fluid] : [0, 1]).flatMap((field) => relaxField(field, axis)),
    ...relaxField(volume, axis, scratch).map((relax) => distributing(operator, scratch, relax)),
  ]);
  return [...sweeps, ...rimSweep(operator, scratch)];
}
