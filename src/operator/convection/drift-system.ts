/** How a system is solved when its levels are those of Y·A·W. See drift.ts. */
import type { Stream } from '../../gpu/stream.ts';
import type { GpuVectors } from '../../gpu/vectors.ts';
import { leftGmres } from '../../krylov/left-gmres.ts';
import type { Assembly } from '../assembly.ts';
import type { Matrix, SystemParts } from '../system.ts';
import { weighedBy } from '../weighed-space.ts';
import type { Drift } from './drift.ts';

/** In a well, drift and diffusion cancel to many digits, so A·x is taken as a residual, in extended precision. */
function withWideProducts(stream: Stream, vectors: GpuVectors, matrix: Matrix): Matrix {
  const wide = stream.memory.allocate('operand of a product', 8 * vectors.length);
  const zero = stream.memory.allocate('source of a product', 8 * vectors.length);
  return {
    residual: (...operands) => matrix.residual(...operands),
    apply(x, y) {
      stream.copy(x, 0, wide, 0, 4 * vectors.length);
      matrix.residual(wide, zero, y);
      vectors.blend(y, vectors.minusOne, vectors.zero, x);
    },
  };
}

export function slowModeOf({ excess }: Drift): Assembly['slowMode'] {
  const warning =
    'The flow holds u in a well, or against a side through which it enters, by a factor of over 1e15. The arithmetic ' +
    'cannot find that level. Give u where the flow enters, or add a sigma.';
  return { unseen: excess, warnings: excess > 1 ? [warning] : [] };
}

/** The preconditioner becomes W·cycle·Y. GMRES measures errors by Σ e²/w, in which a drift down a potential is symmetric. */
export function withDrift(
  stream: Stream,
  vectors: GpuVectors,
  parts: SystemParts,
  { columns, rows, placement }: Drift,
): SystemParts {
  const vectorOf = (label: string, values: Float64Array): GPUBuffer => {
    const floats = new Float32Array(vectors.length);
    values.forEach((value, unknown) => (floats[placement.slot(unknown)] = value));
    return stream.memory.holding(label, floats);
  };
  const weights = columns?.map((w) => 1 / Math.sqrt(w));
  const errors = weighedBy(vectors, weights ? vectorOf('weights of errors', weights) : null);
  const [w, y] = [columns, rows].map((profile) => profile && vectorOf('profile of a drift', profile));
  const [weighed, scaled] = [y, w].map((profile) => profile && stream.memory.allocate('work vector', profile.size));
  return {
    ...parts,
    matrix: withWideProducts(stream, vectors, parts.matrix),
    preconditioner({ x, b }) {
      if (y) vectors.scale(weighed!, y, b);
      parts.preconditioner({ x: scaled ?? x, b: weighed ?? b });
      if (w) vectors.scale(x, w, scaled!);
    },
    method: parts.method === 'fgmres' ? (system, r) => leftGmres(system, r, errors) : parts.method,
  };
}
