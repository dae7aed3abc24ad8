/** The volume that leaves through each side, and how well that is known. */
import { ERROR_PER_TOLERANCE, LEAST_RANGE, type Estimate } from '../krylov/verdict.ts';
import { perAxis, sideNames } from '../problem/grid.ts';
import type { Side } from '../problem/saddle/checked.ts';
import type { State } from './setup.ts';
import { forEachOnSide, sampleFor } from './sampling.ts';
import type { ByField } from './scales.ts';
import { forEachIndex, lengthUnit, type Shape } from './shape.ts';
import type { SaddleReport } from './types.ts';

/** An error has no time, since the sides' data have no part in it. */
type Flow = Omit<State, 'time'> & { readonly time: number | null };

/** What is summed of the flux through each face. */
type Measure = (flux: number) => number;

function faceArea({ problem: { grid } }: Shape, axis: number): number {
  return (grid.spacing[0] * grid.spacing[1] * grid.spacing[2]) / grid.spacing[axis];
}

function fluxThrough({ shape, fluid, x, time }: Flow, wall: Side, measure: Measure): number {
  const { grid, pores, mu } = shape.problem;
  const { axis, end, kind } = wall;
  const [outward, last, spacing] = [2 * end - 1, shape.fields - 1, grid.spacing[axis]];
  const given = pores ? (wall.pressure ?? wall.flux) : wall.vector[axis];
  const data = given && time !== null ? sampleFor(shape, last, given, time, wall) : undefined;
  const stress = mu / lengthUnit(shape.problem);
  let sum = 0;
  forEachOnSide(shape, last, wall, (at) => {
    if (fluid.isSolid(at)) return;
    const value = data?.(at) ?? 0;
    if (!pores) sum += measure(outward * (kind === 'open' ? x[shape.slot(axis, at, axis, end)] : value));
    else if (wall.flux) sum += measure(value);
    else sum += measure((pores.mobility * (stress * x[shape.slot(last, at)] - value)) / (spacing / 2));
  });
  return sum * faceArea(shape, axis);
}

/** Along a periodic axis, through the faces where its two sides meet. */
function fluxAcrossSeam({ shape, x }: Flow, axis: number, measure: Measure): number {
  const { grid, pores, mu, collocated } = shape.problem;
  const [field, spacing] = [pores ? shape.fields - 1 : axis, grid.spacing[axis]];
  let sum = 0;
  forEachIndex(
    perAxis((other) => (other === axis ? 1 : shape.cells[other])),
    (at) => {
      const [low, high] = [x[shape.slot(field, at, axis, -1)], x[shape.slot(field, at)]];
      if (pores) sum += measure((pores.mobility * (mu / lengthUnit(shape.problem)) * (low - high)) / spacing);
      else sum += measure(collocated ? (low + high) / 2 : high);
    },
  );
  return sum * faceArea(shape, axis);
}

function bySide(flow: Flow, measure: Measure = (flux) => flux): number[] {
  const { axes, problem } = flow.shape;
  return axes.flatMap((axis) =>
    problem.periodic[axis]
      ? [0 - fluxAcrossSeam(flow, axis, measure), fluxAcrossSeam(flow, axis, measure)]
      : problem.walls.filter((wall) => wall.axis === axis).map((wall) => fluxThrough(flow, wall, measure)),
  );
}

export function fluxesOf(state: State): SaddleReport['fluxes'] {
  return Object.fromEntries(bySide(state).map((flux, side) => [sideNames[side], flux]));
}

/** The fluxes of the error, against the most that passes a side either way, or else against their rounding. */
export function fluxEstimate(state: State, error: Float64Array, levels: ByField<number>, tolerance: number): Estimate {
  const { shape } = state;
  const { grid, pores, mu } = shape.problem;
  const largest = (fluxes: number[]): number => Math.max(...fluxes.map(Math.abs));
  const ofLevel = shape.axes.map((axis) => {
    const area = (faceArea(shape, axis) * shape.cellCount) / shape.cells[axis];
    if (!pores) return area * levels.vector;
    return (area * pores.mobility * levels.pressure * mu) / lengthUnit(shape.problem) / grid.spacing[axis];
  });
  const rounding = LEAST_RANGE * Math.min(...ofLevel);
  return {
    error: largest(bySide({ ...state, x: error, time: null })),
    scale: Math.max(largest(bySide(state, Math.abs)), rounding / (ERROR_PER_TOLERANCE * tolerance)),
  };
}
