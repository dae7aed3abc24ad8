/** A solution on the GPU, as a sum of vectors. All that is read from it is linear in u, and is read part by part. */
import type { Stream } from '../gpu/stream.ts';
import type { Assembly } from './assembly.ts';
import type { ValueOf } from './links.ts';
import type { Operands } from './system.ts';
import { cellsOf, exportField, mapReadout, read, together, type Readout } from './transfer.ts';

/** The time of the boundary data that a part of a solution meets, or null for a part that meets none. */
export type DataTime = number | null;

export interface Part {
  readonly vector: GPUBuffer;
  /** The vector is held over 2 to this power. */
  readonly exponent: number;
  readonly time: DataTime;
}

/** A part on the host, at the band's unknowns and those that their rows read. */
export interface PartValues {
  readonly valueOf: ValueOf;
  readonly time: DataTime;
}

/**
 * The first part is u, as the caller gets it. A second holds what the rounding of the first has lost: times a high β,
 * that may be all of a flux.
 */
export type Solution = readonly [Part & { readonly time: number }, ...Part[]];

export function operandsOf({ vectors }: Assembly): Operands {
  return { x: vectors.wideVector('x'), f: vectors.wideVector('f') };
}

/** x, in the units of the source that was loaded last. */
export function plainSolution(assembly: Assembly): Solution {
  return [{ vector: operandsOf(assembly).x, exponent: assembly.loader.solutionExponent, time: 0 }];
}

/** The sum over the parts of arrays that are linear in u. */
export function superposed(
  solution: readonly Part[],
  readoutOf: (part: Part) => Readout<Float64Array[]>,
): Readout<Float64Array[]> {
  return mapReadout(together(solution.map(readoutOf)), ([sums, ...others]) => {
    for (const arrays of others)
      arrays.forEach((array, index) => array.forEach((value, at) => (sums[index][at] += value)));
    return sums;
  });
}

export function valuesOf(stream: Stream, { box }: Assembly, { vector, exponent }: Part): Readout<Float64Array> {
  return cellsOf(stream, box.operator, vector, 2 ** exponent);
}

export function readValues(stream: Stream, assembly: Assembly, [part]: Solution): Promise<Float64Array> {
  return read(stream, valuesOf(stream, assembly, part));
}

export function recordRead(stream: Stream, { box }: Assembly, [part]: Solution, target: GPUBuffer): void {
  exportField(stream, box.operator, part.vector, target, part.exponent);
}
