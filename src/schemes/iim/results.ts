/** What a solution says on the surface, and about the fluxes through the faces. */
import { valueAt } from '../../operator/coefficients.ts';
import type { InterfaceValues, SideValues } from '../../solve/types.ts';
import { cellBeyond, INSIDE, OUTSIDE, sideOf } from '../../geometry/box.ts';
import { dot } from '../../geometry/surface-points.ts';
import { faceIndices } from '../../operator/fluxes.ts';
import { product } from '../../multigrid/shape.ts';
import { turned } from '../cut-cell/surface.ts';
import type { Discretisation } from './discretise.ts';
import type { SurfaceState } from './state.ts';

/** With n from inside to outside. */
export function sideValues(
  { geometry, media, condition }: Discretisation,
  state: SurfaceState,
  side: number,
): SideValues {
  const { normals } = geometry.points;
  const { mean, jumps, traces } = state;
  const half = side === INSIDE ? -0.5 : 0.5;
  const [own, other] = [media.limits[side].beta, media.limits[1 - side].beta];
  const normalDerivatives = mean.slopes.map((slope, point) => {
    if (!condition.fluxJumps || own[point] <= other[point]) return slope + half * jumps.slopes[point];
    // From the flux condition, the better conductor's small derivative is as exact for its size as the other's.
    return (other[point] * (slope - half * jumps.slopes[point]) + 2 * half * condition.fluxJumps[point]) / own[point];
  });
  const gradients = normals.map((_, at) => {
    const part = 4 * Math.floor(at / 3) + 1 + (at % 3);
    return traces.means[part] + half * traces.jumps[part];
  });
  normalDerivatives.forEach((slope, point) => {
    const excess = dot(gradients, 3 * point, normals, 3 * point) - slope;
    for (let at = 3 * point; at < 3 * point + 3; at++) gradients[at] -= excess * normals[at];
  });
  return {
    values: mean.values.map((value, point) => value + half * jumps.values[point]),
    normalDerivatives,
    gradients,
  };
}

export function interfaceValues(discretisation: Discretisation, state: SurfaceState): InterfaceValues {
  const { positions, normals } = discretisation.geometry.points;
  const where = { positions: positions.slice(), areas: discretisation.geometry.cut.panels.areas.slice() };
  const outside = sideValues(discretisation, state, OUTSIDE);
  if (!discretisation.problem.body)
    return { ...where, normals: normals.slice(), inside: sideValues(discretisation, state, INSIDE), outside };
  return {
    ...where,
    normals: turned(normals),
    outside: { ...outside, normalDerivatives: turned(outside.normalDerivatives) },
  };
}

/** ∫ −β ∂u/∂n into a body. */
export function bodyFlux(discretisation: Discretisation, state: SurfaceState): number {
  const { areas } = discretisation.geometry.cut.panels;
  const { beta } = discretisation.media.limits[OUTSIDE];
  const { normalDerivatives } = sideValues(discretisation, state, OUTSIDE);
  return normalDerivatives.reduce((sum, slope, point) => sum + areas[point] * beta[point] * slope, 0);
}

/** The grid's fluxes, each times the unit of the side of its cell, and 0 in a body. */
export function inUnits(
  { problem: { body }, geometry: { grid, cut } }: Discretisation,
  units: readonly number[],
  faces: readonly Float64Array[],
  sidesOnly: boolean,
): Float64Array[] {
  return faces.map((fluxes, axis) => {
    const [stride, count] = [product(grid.cells.slice(0, axis)), grid.cells[axis]];
    const step = sidesOnly ? count : 1;
    return fluxes.map((flux, face) => {
      const line = Math.floor(face / stride);
      const along = Math.min((line % (count / step + 1)) * step, count - 1);
      const side = cut.sides[(face % stride) + stride * (along + count * Math.floor(line / (count / step + 1)))];
      return flux * units[side] * Number(!body || side === OUTSIDE);
    });
  });
}

/**
 * The fluxes through the faces, from those of the grid, which are in each side's unit and wrong across the surface. A face
 * gets the flux of the side that its centre lies on, and 0 in a body.
 */
export function correctedFluxes(
  discretisation: Discretisation,
  { jets, traces }: SurfaceState,
  faces: readonly Float64Array[],
  sidesOnly: boolean,
): Float64Array[] {
  const { problem, geometry, media, rows, fit } = discretisation;
  const { grid, cut } = geometry;
  const { normals } = geometry.points;
  const corrected = inUnits(discretisation, media.units, faces, sidesOnly);

  for (const { row, direction, isWall, isNeumann, point, terms, conductance, offset } of rows.crossings) {
    const [cell, axis, end] = [rows.cells[row], direction >> 1, direction & 1];
    const places = faceIndices(problem, cell, direction, sidesOnly);
    const side = cut.sides[cell];
    const depth = offset.reduce((sum, part, at) => sum + part * grid.spacing[at] * normals[3 * point + at], 0);
    if (places.length === 0 || (!isWall && side !== sideOf(-depth))) continue;

    const [h, beyond] = [grid.spacing[axis], cellBeyond(cut.box, cell, direction)];
    const resistance = (of: number): number => (h * h) / 2 / valueAt(media.cells.beta, of);
    // A given ∂u/∂n is that of the other side, and with that side's β it needs no correction.
    const isGiven = isNeumann && !problem.body;
    const ofWall = isGiven ? media.limits[1 - side].beta[point] / media.limits[side].beta[point] : 1;
    const change = isWall ? ofWall : conductance * (resistance(cell) + resistance(beyond));
    const along = (of: Float64Array): number => dot(terms, 0, of, fit.size * point, fit.size);
    const jump = isGiven ? 0 : along(jets) + traces.laplacians[point] * along(fit.unit);
    const correction = (end ? h : -h) * conductance * jump;
    const unit = problem.body && side === INSIDE ? 0 : media.units[side];
    for (const face of places) corrected[axis][face] = (change * faces[axis][face] + correction) * unit;
  }
  return corrected;
}
