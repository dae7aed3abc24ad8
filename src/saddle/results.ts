/** From the solution as the kernels hold it to what the caller is told. */
import { errorOf } from '../solve/error.ts';
import { cellLattice } from '../problem/grid.ts';
import { sample } from '../problem/sample.ts';
import { driveOf } from './blockage.ts';
import { fluxesOf } from './fluxes.ts';
import type { State } from './setup.ts';
import type { Rest } from './rest.ts';
import type { ByField, Extent } from './scales.ts';
import { forEachIndex, lengthUnit } from './shape.ts';
import type { SaddleFields, SaddleReport } from './types.ts';

function meanOverBox(values: Float64Array): number {
  return values.reduce((sum, value) => sum + (value || 0), 0) / values.length;
}

/** Completes the pressure, in place. */
export function addRest({ shape, x }: State, rest: Rest): void {
  const perStress = lengthUnit(shape.problem) / shape.problem.mu;
  forEachIndex(shape.cells, (at) => (x[shape.slot(shape.dimension, at)] += perStress * rest.pressureAt(at)));
}

/** Of a flow's velocity, and of its pressure outside the solids. */
export function extentsOf({ shape, fluid, x }: State): ByField<Extent> {
  const extentOf = (field: number): Extent => {
    let [least, most] = [Infinity, -Infinity];
    forEachIndex(shape.counts(field), (at) => {
      if (field === shape.dimension && fluid.isSolid(at)) return;
      const value = x[shape.slot(field, at)];
      least = Math.min(least, value);
      most = Math.max(most, value);
    });
    return least > most ? { range: 0, largest: 0 } : { range: most - least, largest: Math.max(most, -least) };
  };
  const components = shape.axes.map(extentOf);
  const largestOf = (key: keyof Extent): number => Math.max(...components.map((extent) => extent[key]));
  return { vector: { range: largestOf('range'), largest: largestOf('largest') }, pressure: extentOf(shape.dimension) };
}

function atCentres({ shape, fluid, x }: State, field: number): Float64Array {
  const values = new Float64Array(shape.cellCount);
  const scale = field < shape.dimension ? 1 : shape.problem.mu / lengthUnit(shape.problem);
  const step = Number(shape.onFaces(field, field));
  forEachIndex(shape.cells, (at, cell) => {
    const mean = (x[shape.slot(field, at)] + x[shape.slot(field, at, field, step)]) / 2;
    values[cell] = fluid.isSolid(at) ? NaN : scale * mean;
  });
  return values;
}

export function fieldsOf(state: State): SaddleFields {
  const [u, v, w] = state.shape.axes.map((axis) => atCentres(state, axis));
  return { u, v, ...(w && { w }), p: atCentres(state, state.shape.fields - 1) };
}

function permeabilityOf({ shape, isBlocked }: State, { u, v, w }: SaddleFields): Pick<SaddleReport, 'permeability'> {
  const drive = driveOf(shape) ?? [];
  const strength = Math.hypot(...drive);
  if (strength === 0) return {};
  if (isBlocked) return { permeability: 0 };
  const along = [u, v, w].reduce(
    (sum, part, axis) => sum + (part ? (meanOverBox(part) * drive[axis]) / strength : 0),
    0,
  );
  return { permeability: (shape.problem.mu * along) / strength };
}

function errorsOf({ shape, time }: State, fields: SaddleFields): Pick<SaddleReport, 'error' | 'errors'> {
  const { grid, exact } = shape.problem;
  const errors: SaddleReport['errors'] = {};
  for (const name of ['u', 'v', 'w', 'p'] as const) {
    const [values, field] = [fields[name], exact[name]];
    if (values && field) errors[name] = errorOf(values, { values: sample(field, cellLattice(grid), time) }, grid);
  }
  const { p, ...components } = errors;
  const norms = Object.values(components);
  if (norms.length === 0) return p ? { error: p, errors } : {};
  const largest = (norm: 'l1' | 'max'): number => Math.max(...norms.map((error) => error[norm]));
  return { error: { l1: largest('l1'), max: largest('max') }, errors };
}

export function measuresOf(state: State): Pick<SaddleReport, 'fluxes' | 'permeability' | 'error' | 'errors'> {
  const fields = fieldsOf(state);
  return {
    fluxes: fluxesOf(state),
    ...permeabilityOf(state, fields),
    ...errorsOf(state, fields),
  };
}
