/** The limits of the two sides' fields on the surface. Each is read only on its own side: it need have no value elsewhere. */
import { INSIDE, positionsOf } from '../../geometry/box.ts';
import { NormalEquations } from '../../geometry/normal-equations.ts';
import { vectorAt, visitCells } from '../../geometry/surface-points.ts';
import type { CheckedHostField, Grid, ScatteredPoints } from '../../problem/checked.ts';
import { finestSpacing } from '../../problem/grid.ts';
import { checkSamplesAt, type Rule, sampleAt } from '../../problem/sample.ts';
import type { Geometry } from './geometry.ts';

/** In cells: how far into its side a formula is read for its value on the surface, and for its gradient there. */
const VALUE_DEPTH = 1e-6;
const GRADIENT_DEPTH = 1 / 32;
/** In cells: how far an array's values are gathered from. */
const ARRAY_REACH = 2.5;

export function constantField(name: string, value: number): CheckedHostField {
  return { name, kind: 'constant', value };
}

export function sampleChecked(field: CheckedHostField, where: ScatteredPoints, grid: Grid, rule: Rule): Float64Array {
  const samples = checkSamplesAt(field.name, sampleAt(field, where, grid), rule, where, grid);
  return typeof samples === 'number' ? new Float64Array(where.positions.length / 3).fill(samples) : samples;
}

/** A side's field at `depth` times the finest spacing from each point, plus the share `along` of that on an axis. */
function sampleBeside(
  { grid, points }: Geometry,
  field: CheckedHostField,
  side: number,
  rule: Rule,
  { depth = VALUE_DEPTH, axis = 0, along = 0 } = {},
): Float64Array {
  const step = depth * finestSpacing(grid);
  const inwards = side === INSIDE ? -1 : 1;
  const places = points.places.map(
    (part, at) => part + (step * (inwards * points.normals[at] + (at % 3 === axis ? along : 0))) / grid.spacing[at % 3],
  );
  return sampleChecked(field, { positions: positionsOf(points.box, places) }, grid, rule);
}

/** A plane through the values of one side's cells near each point: its height and its three slopes. */
function planesOf({ grid, cut, points }: Geometry, valueOf: (cell: number) => number, side: number): Float64Array {
  const planes = new Float64Array(4 * points.count);
  const equations = new NormalEquations(4, points.count);
  const terms = Float64Array.of(1, 0, 0, 0);
  for (let point = 0; point < points.count; point++) {
    const plane = planes.subarray(4 * point, 4 * point + 4);
    visitCells(points.box, vectorAt(points.places, point), ARRAY_REACH, (cell, offset, distance) => {
      if (cut.sides[cell] !== side) return;
      const weight = Math.exp(-distance * distance);
      terms.set(offset, 1);
      equations.addRow(point, terms, weight);
      for (let term = 0; term < 4; term++) plane[term] += weight * terms[term] * valueOf(cell);
    });
    equations.factor(point);
    equations.solve(point, plane);
    for (let axis = 0; axis < 3; axis++) plane[1 + axis] /= grid.spacing[axis];
  }
  return planes;
}

/** A positive field is fitted and differentiated by its logarithm. */
function transformFor(rule: Rule): (value: number) => number {
  return rule === 'positive' ? Math.log : (value) => value;
}

/** The limit of a side's field at each point. */
export function sampleLimit(geometry: Geometry, field: CheckedHostField, side: number, rule: Rule): Float64Array {
  if (field.kind !== 'array') return sampleBeside(geometry, field, side, rule);
  const of = transformFor(rule);
  const heights = planesOf(geometry, (cell) => of(field.data[cell]), side).filter((_, at) => at % 4 === 0);
  return rule === 'positive' ? heights.map(Math.exp) : heights;
}

/** The limit of its gradient, or of that of its logarithm, to first order. A formula takes central differences. */
export function sampleGradient(geometry: Geometry, field: CheckedHostField, side: number, rule: Rule): Float64Array {
  const of = transformFor(rule);
  if (field.kind === 'array') return planesOf(geometry, (cell) => of(field.data[cell]), side).filter((_, at) => at % 4);
  const gradients = new Float64Array(3 * geometry.points.count);
  const step = GRADIENT_DEPTH * finestSpacing(geometry.grid);
  for (let axis = 0; axis < geometry.grid.dimension && field.kind === 'formula'; axis++) {
    const [ahead, behind] = [0.5, -0.5].map((along) =>
      sampleBeside(geometry, field, side, rule, { depth: GRADIENT_DEPTH, axis, along }),
    );
    ahead.forEach((value, point) => (gradients[3 * point + axis] = (of(value) - of(behind[point])) / step));
  }
  return gradients;
}
