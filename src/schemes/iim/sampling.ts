/** The fields of the two sides as numbers. Each is read only on its own side: it need have no value elsewhere. */
import { INSIDE, positionsOf } from '../../geometry/box.ts';
import { NormalEquations } from '../../geometry/normal-equations.ts';
import { type SurfacePoints, vectorAt, visitCells, widestSpacing } from '../../geometry/surface-points.ts';
import type { CutSurface } from '../../geometry/types.ts';
import type { CheckedHostField, Grid } from '../../problem/checked.ts';
import { cellLattice, finestSpacing, longestSide } from '../../problem/grid.ts';
import { checkSamples, checkSamplesAt, type Rule, sample, sampleAt, type Samples } from '../../problem/sample.ts';

export interface Geometry {
  readonly grid: Grid;
  readonly cut: CutSurface;
  /** One on each panel, with normals from inside to outside. */
  readonly points: SurfacePoints;
}

/** In cells: how far into its side a formula is read for its value on the surface, and for its gradient there. */
const VALUE_DEPTH = 1e-6;
const GRADIENT_DEPTH = 1 / 32;
/** In cells: how far an array's values are gathered from. */
const ARRAY_REACH = 2.5;

/** (h/L)²: the relative size of the truncation error. */
export function truncationOf({ grid, cut }: Geometry): number {
  return (widestSpacing(cut.box) / longestSide(grid)) ** 2;
}

export function constantField(name: string, value: number): CheckedHostField {
  return { name, kind: 'constant', value };
}

/** Each cell takes the field of the side that its centre lies on, over that side's unit. */
export function sampleCells(
  { grid, cut: { sides } }: Geometry,
  fields: readonly CheckedHostField[],
  rule: Rule,
  units: readonly number[] = [1, 1],
): Samples {
  const [inside, outside] = fields.map((field, side) => (field.kind === 'constant' ? field.value / units[side] : NaN));
  if (inside === outside) return outside;
  const lattice = cellLattice(grid);
  const merged = new Float64Array(grid.cellCount);
  fields.forEach((field, side) => {
    const samples = sample(field, lattice);
    const elsewhere = sides.map((other) => other ^ side);
    checkSamples(field.name, samples, rule, lattice, elsewhere);
    for (let cell = 0; cell < merged.length; cell++) {
      if (!elsewhere[cell]) merged[cell] = (typeof samples === 'number' ? samples : samples[cell]) / units[side];
    }
  });
  return merged;
}

/** A formula or a constant at positions, with the normals and curvatures there if it is a surface's own. */
export function sampleChecked(
  field: CheckedHostField,
  where: Parameters<typeof sampleAt>[1],
  grid: Grid,
  rule: Rule = 'finite',
): Float64Array {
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

/** The gradient of a function of a formula, by central differences just within its side. */
function gradientBeside(
  geometry: Geometry,
  field: CheckedHostField,
  side: number,
  rule: Rule,
  of: (value: number) => number,
): Float64Array {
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

/** The limit of a side's field at each point. */
export function sampleLimit(geometry: Geometry, field: CheckedHostField, side: number, rule: Rule): Float64Array {
  if (field.kind !== 'array') return sampleBeside(geometry, field, side, rule);
  return planesOf(geometry, (cell) => field.data[cell], side).filter((_, at) => at % 4 === 0);
}

/** The limit of its gradient, to first order. */
export function sampleGradient(geometry: Geometry, field: CheckedHostField, side: number): Float64Array {
  if (field.kind !== 'array') return gradientBeside(geometry, field, side, 'finite', (value) => value);
  return planesOf(geometry, (cell) => field.data[cell], side).filter((_, at) => at % 4 > 0);
}

/** The limits of β and of ∇ log β. */
export function sampleBeta(geometry: Geometry, field: CheckedHostField, side: number): [Float64Array, Float64Array] {
  if (field.kind === 'array') {
    const planes = planesOf(geometry, (cell) => Math.log(field.data[cell]), side);
    return [planes.filter((_, at) => at % 4 === 0).map(Math.exp), planes.filter((_, at) => at % 4 > 0)];
  }
  return [sampleLimit(geometry, field, side, 'positive'), gradientBeside(geometry, field, side, 'positive', Math.log)];
}
