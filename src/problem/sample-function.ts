import { invalidInput, VcycleError } from '../errors.ts';
import type { Lattice, ScatteredPoints } from './checked.ts';
import { describePoint, describePosition } from './grid.ts';
import { allocateSamples } from './sample.ts';
import type { SurfacePoint } from './types.ts';
import { describe } from './wording.ts';

export type UserFunction = (x: number, y: number, z: number, t: number, surface?: SurfacePoint) => unknown;

/** Calls a user's function at each point, x fastest. */
export function sampleFunction(name: string, valueAt: UserFunction, points: Lattice, time = 0): Float64Array {
  const [nx, ny, nz] = points.counts;
  const [x0, y0, z0] = points.first;
  const [dx, dy, dz] = points.spacing;
  const values = allocateSamples(name, points);
  let index = 0;
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, index++) {
        let value: unknown;
        try {
          value = valueAt(x0 + i * dx, y0 + j * dy, z0 + k * dz, time);
        } catch (cause) {
          throw functionThrew(name, cause, describePoint(points, index));
        }
        if (typeof value === 'number') values[index] = value;
        else if (typeof value === 'boolean') values[index] = Number(value);
        else throw notANumber(name, value, describePoint(points, index));
      }
    }
  }
  return values;
}

/** Calls a user's function at each point. It gets the normal and the curvature if the points have normals. */
export function sampleFunctionAt(
  name: string,
  valueAt: UserFunction,
  { positions, normals, curvatures }: ScatteredPoints,
  dimension: number,
  time = 0,
): Float64Array {
  const values = new Float64Array(positions.length / 3);
  const place = (point: number): string => describePosition(positions.subarray(3 * point), dimension);
  for (let point = 0, at = 0; point < values.length; point++, at += 3) {
    const surface = normals && {
      nx: normals[at],
      ny: normals[at + 1],
      nz: normals[at + 2],
      kappa: curvatures?.[point] ?? NaN,
    };
    let value: unknown;
    try {
      value = surface
        ? valueAt(positions[at], positions[at + 1], positions[at + 2], time, surface)
        : valueAt(positions[at], positions[at + 1], positions[at + 2], time);
    } catch (cause) {
      throw functionThrew(name, cause, place(point));
    }
    if (typeof value !== 'number' && typeof value !== 'boolean') throw notANumber(name, value, place(point));
    values[point] = Number(value);
  }
  return values;
}

function functionThrew(name: string, cause: unknown, place: string): VcycleError {
  const thrown = cause instanceof Error ? `"${cause.message}"` : describe(cause);
  const message = `the function threw ${thrown} at ${place}. It must return a number at every point.`;
  return new VcycleError('invalid-input', message, { field: name, cause });
}

function notANumber(name: string, value: unknown, place: string): VcycleError {
  return invalidInput(name, `the function returned ${describe(value)} at ${place}. Return a number or a boolean.`);
}
