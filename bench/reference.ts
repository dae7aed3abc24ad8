/** Float64 checks of a solution, which share no code with the solver. Fields are numbers, functions or typed arrays. */
import { invalidInput } from '../src/errors.ts';
import type { Problem, SideName } from '../src/problem/types.ts';
import { type FloatingRegions, floatingRegions, removeMeans } from './reference/regions.ts';
import { discretise, forEachLink, sideName, type Stencil } from './reference/stencil.ts';

export interface Fluxes {
  /** −β ∂u/∂x, −β ∂u/∂y, −β ∂u/∂z at the face centres, x fastest, with one more entry along the array's own axis. */
  faces: Float64Array[];
  /** Flux times area through each side, positive where it leaves the box. */
  sides: Partial<Record<SideName, number>>;
}

/** The source and the boundary data, less their mean over each floating region. Zero in solids. */
export function rightHandSide(stencil: Stencil, regions: FloatingRegions = floatingRegions(stencil)): Float64Array {
  const { cellCount, open, source, spacing, walls } = stencil;
  const f = new Float64Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++) if (open[cell]) f[cell] = source(cell);
  for (const { cell, axis, inflow } of walls) f[cell] += inflow / spacing[axis];
  removeMeans(f, regions);
  return f;
}

/** ‖f − Au‖₂/‖f‖₂ over the open cells. Where f = 0 it is 0 for a solution, and infinite for anything else. */
export function trueResidual(problem: Problem, u: ArrayLike<number>): number {
  const stencil = discretiseFor(problem, u);
  const { cellCount, open, sigma, spacing, walls } = stencil;
  const residual = rightHandSide(stencil);
  const sourceNorm = norm(residual);

  for (let cell = 0; cell < cellCount; cell++) if (open[cell]) residual[cell] -= sigma(cell) * u[cell];
  for (const { cell, axis, conductance } of walls) residual[cell] -= (conductance * u[cell]) / spacing[axis];
  const inverseSquares = spacing.map((h) => 1 / (h * h));
  forEachLink(stencil, (lower, upper, axis, faceBeta) => {
    const outflow = faceBeta * (u[lower] - u[upper]) * inverseSquares[axis];
    residual[lower] -= outflow;
    residual[upper] += outflow;
  });
  const residualNorm = norm(residual);
  return residualNorm === 0 ? 0 : residualNorm / sourceNorm;
}

/** The faces of a solid carry no flux. A periodic seam appears at both ends of its axis. */
export function referenceFluxes(problem: Problem, u: ArrayLike<number>): Fluxes {
  const stencil = discretiseFor(problem, u);
  const { cells, cellCount, spacing, strides } = stencil;
  const faces = problem.grid.cells.map((count) => new Float64Array((cellCount / count) * (count + 1)));
  const faceOf = (cell: number, axis: number, end: number): number =>
    cell + strides[axis] * (Math.floor(cell / (strides[axis] * cells[axis])) + end);

  forEachLink(stencil, (lower, upper, axis, faceBeta) => {
    const flux = (faceBeta * (u[lower] - u[upper])) / spacing[axis];
    faces[axis][faceOf(lower, axis, 1)] = flux;
    faces[axis][faceOf(upper, axis, 0)] = flux;
  });
  for (const { cell, axis, end, conductance, inflow } of stencil.walls) {
    const entering = inflow - conductance * u[cell];
    faces[axis][faceOf(cell, axis, end)] = end ? 0 - entering : entering;
  }
  return { faces, sides: sideTotals(stencil, faces) };
}

function sideTotals({ cells, spacing, strides }: Stencil, faces: Float64Array[]): Fluxes['sides'] {
  const sides: Fluxes['sides'] = {};
  faces.forEach((fluxes, axis) => {
    const area = spacing[(axis + 1) % 3] * spacing[(axis + 2) % 3];
    const stride = strides[axis];
    for (const end of [0, 1] as const) {
      let leaving = 0;
      for (let start = end * stride * cells[axis]; start < fluxes.length; start += stride * (cells[axis] + 1)) {
        for (let face = start; face < start + stride; face++) leaving += end ? fluxes[face] : -fluxes[face];
      }
      sides[sideName(axis, end)] = leaving * area;
    }
  });
  return sides;
}

function discretiseFor(problem: Problem, u: ArrayLike<number>): Stencil {
  const stencil = discretise(problem);
  if (u.length !== stencil.cellCount) {
    throw invalidInput('u', `has ${u.length} values. Give one for each of the ${stencil.cellCount} cells.`);
  }
  return stencil;
}

/** Scaled by the largest entry, so that the squares neither overflow nor vanish. */
function norm(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  if (largest === 0 || !Number.isFinite(largest)) return largest;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const scaled = values[i] / largest;
    squares += scaled * scaled;
  }
  return largest * Math.sqrt(squares);
}
