/** From the solution as the kernels hold it to what the caller is told. */
import { errorOf } from '../elliptic/error.ts';
import { cellLattice, perAxis, sideNames } from '../problem/grid.ts';
import { saddleKeys, type Side } from '../problem/saddle/checked.ts';
import { sample } from '../problem/sample.ts';
import { freeAxes } from './balance.ts';
import type { Fluid } from './fluid.ts';
import type { Rest } from './rest.ts';
import { forEachOnSide, sampleFor } from './sampling.ts';
import { forEachIndex, lengthUnit, type Shape } from './shape.ts';
import type { SaddleFields, SaddleReport } from './types.ts';

/** A solution in the layout and the units of the kernels. */
export interface State {
  readonly shape: Shape;
  readonly fluid: Fluid;
  readonly x: Float64Array;
  readonly time: number;
}

function meanOverBox(values: Float64Array): number {
  return values.reduce((sum, value) => sum + (value || 0), 0) / values.length;
}

/** Completes the pressure, in place. */
export function addRest({ shape, x }: State, rest: Rest): void {
  const perStress = lengthUnit(shape.problem) / shape.problem.mu;
  forEachIndex(shape.cells, (at) => (x[shape.slot(shape.dimension, at)] += perStress * rest.pressureAt(at)));
}

/** What is free by a constant gets a mean of 0, in place. */
export function removeMeans({ shape, fluid, x }: State): void {
  const pressure = x.subarray(shape.dimension * shape.stride);
  for (const region of fluid.closedRegions) {
    const mean = region.reduce((sum, site) => sum + pressure[site], 0) / region.length;
    for (const site of region) pressure[site] -= mean;
  }
  for (const axis of freeAxes(shape, fluid)) {
    let sum = 0;
    forEachIndex(shape.counts(axis), (at) => (sum += fluid.volumeOf(axis, at) * x[shape.slot(axis, at)]));
    forEachIndex(shape.counts(axis), (at) => (x[shape.slot(axis, at)] -= sum / shape.cellCount));
  }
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

function fluxThrough({ shape, fluid, x, time }: State, wall: Side): number {
  const { grid, pores, mu } = shape.problem;
  const { axis, end, kind } = wall;
  const [outward, last, spacing] = [2 * end - 1, shape.fields - 1, grid.spacing[axis]];
  const given = pores ? (wall.pressure ?? wall.flux) : wall.vector[axis];
  const data = given && sampleFor(shape, last, given, time, wall);
  const stress = mu / lengthUnit(shape.problem);
  let sum = 0;
  forEachOnSide(shape, last, wall, (at) => {
    if (fluid.isSolid(at)) return;
    const value = data?.(at) ?? 0;
    if (!pores) sum += outward * (kind === 'open' ? x[shape.slot(axis, at, axis, end)] : value);
    else sum += wall.flux ? value : (pores.mobility * (stress * x[shape.slot(last, at)] - value)) / (spacing / 2);
  });
  return (sum * grid.spacing[0] * grid.spacing[1] * grid.spacing[2]) / spacing;
}

/** Along a periodic axis, through the faces where its two sides meet. */
function fluxAcrossSeam({ shape, x }: State, axis: number): number {
  const { grid, pores, mu, collocated } = shape.problem;
  const [field, spacing] = [pores ? shape.fields - 1 : axis, grid.spacing[axis]];
  let sum = 0;
  forEachIndex(
    perAxis((other) => (other === axis ? 1 : shape.cells[other])),
    (at) => {
      const [low, high] = [x[shape.slot(field, at, axis, -1)], x[shape.slot(field, at)]];
      if (pores) sum += (pores.mobility * (mu / lengthUnit(shape.problem)) * (low - high)) / spacing;
      else sum += collocated ? (low + high) / 2 : high;
    },
  );
  return (sum * grid.spacing[0] * grid.spacing[1] * grid.spacing[2]) / spacing;
}

function fluxesOf(state: State): SaddleReport['fluxes'] {
  const { axes, problem } = state.shape;
  const sides = axes.flatMap((axis) =>
    problem.periodic[axis]
      ? [0 - fluxAcrossSeam(state, axis), fluxAcrossSeam(state, axis)]
      : problem.walls.filter((wall) => wall.axis === axis).map((wall) => fluxThrough(state, wall)),
  );
  return Object.fromEntries(sides.map((flux, side) => [sideNames[side], flux]));
}

/** The force less the mean gradient of p, along the axes that the fluid can cross, if nothing else drives it. */
function driveOf({ problem: { grid, force, periodic, walls, pores }, axes }: Shape): number[] | undefined {
  const open = walls.filter(({ kind }) => kind === 'open');
  const atRest = walls.every(({ vector }) => vector.every((field) => field.kind === 'constant' && field.value === 0));
  const facing = open.length === 0 || (open.length === 2 && open[0].axis === open[1].axis);
  const constants = [...force, ...open.map(({ pressure }) => pressure)].map((field) =>
    field?.kind === 'constant' ? field.value : NaN,
  );
  if (pores || !atRest || !facing || constants.some(Number.isNaN)) return undefined;
  const [inlet, outlet] = constants.slice(grid.dimension);
  return axes.map((axis) => {
    if (axis === open[0]?.axis) return constants[axis] + (inlet - outlet) / (grid.max[axis] - grid.min[axis]);
    return periodic[axis] ? constants[axis] : 0;
  });
}

function permeabilityOf(shape: Shape, { u, v, w }: SaddleFields): Pick<SaddleReport, 'permeability'> {
  const drive = driveOf(shape) ?? [];
  const strength = Math.hypot(...drive);
  if (strength === 0) return {};
  const along = [u, v, w].reduce(
    (sum, part, axis) => sum + (part ? (meanOverBox(part) * drive[axis]) / strength : 0),
    0,
  );
  return { permeability: (shape.problem.mu * along) / strength };
}

function errorsOf({ shape, time }: State, fields: SaddleFields): Pick<SaddleReport, 'error' | 'errors'> {
  const { grid, exact } = shape.problem;
  const errors: SaddleReport['errors'] = {};
  for (const name of saddleKeys.exact) {
    const [values, field] = [fields[name], exact[name]];
    if (values && field) errors[name] = errorOf(values, { values: sample(field, cellLattice(grid), time) }, grid);
  }
  const { p, ...components } = errors;
  const norms = Object.values(components);
  if (norms.length === 0) return p ? { error: p, errors } : {};
  const largest = (norm: 'l1' | 'max'): number => Math.max(...norms.map((error) => error[norm]));
  return { error: { l1: largest('l1'), max: largest('max') }, errors };
}

export function findingsOf(state: State): Pick<SaddleReport, 'fluxes' | 'permeability' | 'error' | 'errors'> {
  const fields = fieldsOf(state);
  return {
    fluxes: fluxesOf(state),
    ...permeabilityOf(state.shape, fields),
    ...errorsOf(state, fields),
  };
}
