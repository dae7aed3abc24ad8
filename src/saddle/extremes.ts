/** The sizes of the fields of poroelastic vectors, found on the GPU. shaders/saddle/extremes.wgsl gives the layout. */
import { isWide } from '../gpu/vectors.ts';
import type { Equations } from './equations.ts';
import type { ByField, Extent } from './scales.ts';

const RESULTS = 16;

export interface Extremes extends ByField<Extent> {
  /** The largest total pressure |P|. */
  readonly stress: number;
  /** The largest |p − P|, which is (λ + μ) times the volume of fluid that a cell has gained. */
  readonly content: number;
}

/** Of up to three vectors, in one readback. */
export async function extremesOf(
  { finest, unit, results: found }: Equations,
  vectors: readonly GPUBuffer[],
): Promise<Extremes[]> {
  const { shape, stream } = finest;
  stream.clear(found);
  vectors.forEach((vector, index) => {
    const params = { first: RESULTS * index, isWide: isWide(vector, shape.length) };
    finest.run('saddle/extremes', shape.stride, { params, vector, found });
  });
  const words = new Float32Array(await stream.read([{ buffer: found, bytes: found.size }]));
  return vectors.map((_, index) => {
    const result = (place: number): number => words[RESULTS * index + place] * unit;
    const extentOf = (fields: number[]): Extent => ({
      range: Math.max(...fields.map((field) => result(3 * field) + result(3 * field + 1))),
      largest: Math.max(...fields.map((field) => result(3 * field + 2))),
    });
    return {
      vector: extentOf(shape.axes),
      pressure: extentOf([shape.dimension + 1]),
      stress: extentOf([shape.dimension]).largest,
      content: result(RESULTS - 1),
    };
  });
}
