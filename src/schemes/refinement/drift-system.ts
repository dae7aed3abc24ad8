/** How a system is solved when its levels are those of Y·A·W. See drift.ts. */
import type { Matrix, SystemParts } from '../../operator/system.ts';
import { weighedBy } from '../../operator/weighed-space.ts';
import type { Stream } from '../../gpu/stream.ts';
import type { GpuVectors } from '../../gpu/vectors.ts';
import { leftGmres } from '../../krylov/left-gmres.ts';
import type { Drift } from './drift.ts';

export interface DriftParts {
  readonly drift: Drift;
  /** Makes a vector from a value for each unknown. */
  readonly vectorOf: (label: string, values: Float64Array) => GPUBuffer;
}

/** In a well, drift and diffusion cancel to many digits, so A·x is taken as a residual, in extended precision. */
function withWideProducts(stream: Stream, vectors: GpuVectors, matrix: Matrix): Matrix {
  const wide = stream.memory.allocate('operand of a product', 8 * vectors.length);
  const zero = stream.memory.allocate('source of a product', 8 * vectors.length);
  return {
    ...matrix,
    apply(x, y) {
      stream.copy(x, 0, wide, 0, 4 * vectors.length);
      matrix.residual(wide, zero, y);
      vectors.blend(y, vectors.minusOne, vectors.zero, x);
    },
  };
}

/** The preconditioner becomes W·cycle·Y. GMRES measures errors by Σ e²/w, in which a drift down a potential is symmetric. */
export function withDrift(
  stream: Stream,
  vectors: GpuVectors,
  parts: SystemParts,
  { drift: { columns, rows }, vectorOf }: DriftParts,
): SystemParts {
  const errors = columns
    ? weighedBy(
        vectors,
        vectorOf(
          'weights of errors',
          columns.map((w) => 1 / Math.sqrt(w)),
        ),
      )
    : vectors;
  const [w, y] = [columns, rows].map((profile) => profile && vectorOf('profile of a drift', profile));
  const weighed = y && stream.memory.allocate('weighed residual', 4 * vectors.length);
  const scale = (x: GPUBuffer, factors: GPUBuffer): void =>
    stream.dispatch('refinement/scale', vectors.overQuads({ resources: { x, factors } }));
  return {
    ...parts,
    matrix: withWideProducts(stream, vectors, parts.matrix),
    preconditioner({ x, b }) {
      if (weighed) {
        stream.copy(b, 0, weighed, 0, weighed.size);
        scale(weighed, y);
      }
      parts.preconditioner({ x, b: weighed ?? b });
      if (w) scale(x, w);
    },
    method: parts.method === 'fgmres' ? (system, r) => leftGmres(system, r, errors) : parts.method,
  };
}
