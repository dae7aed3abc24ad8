/**
 * Transfers between two grids of one box, for every field of both systems and both layouts. The grids need not nest.
 * Where they do, restriction has the 6-point stencil for a velocity and the 4-point one for a pressure.
 */
import type { Operator } from './operator.ts';
import { vanishesOn, type Shape } from './shape.ts';

/** The weights of consecutive entries. Along a periodic axis `first` may be out of range. */
interface Taps {
  readonly first: number;
  readonly weights: readonly number[];
}

/** One field along one axis. */
interface Span {
  readonly onFaces: boolean;
  readonly periodic: boolean;
  /** The cells of the input's grid, and of the output's. */
  readonly from: number;
  readonly to: number;
  /** At each end, the value beyond the wall as a multiple of the last one within. */
  readonly reflections: readonly number[];
}

const TAPS_WORDS = 8;

function interpolated({ onFaces, periodic, from, to, reflections }: Span, index: number): Taps {
  const position = onFaces ? (index * from) / to : ((index + 0.5) * from) / to - 0.5;
  const first = Math.floor(position);
  const share = position - first;
  if (share === 0) return { first, weights: [1] };
  if (!periodic && first < 0) return { first: 0, weights: [share + reflections[0] * (1 - share)] };
  if (!periodic && !onFaces && first === from - 1) return { first, weights: [1 - share + reflections[1] * share] };
  return { first, weights: [1 - share, share] };
}

/** Faces take the transpose of interpolation; cells take the mean of what they cover. */
function averaged({ onFaces, periodic, from, to }: Span, index: number): Taps {
  const ratio = from / to;
  const [start, end] = [((index - Number(onFaces)) * from) / to, ((index + 1) * from) / to];
  const first = Math.max(Math.floor(start) + Number(onFaces), periodic ? -Infinity : 0);
  const last = Math.min(Math.ceil(end) - 1, periodic ? Infinity : from);
  const weightOf = (entry: number): number =>
    onFaces ? 1 - Math.abs(entry / ratio - index) : Math.min(end, entry + 1) - Math.max(start, entry);
  return { first, weights: Array.from({ length: last - first + 1 }, (_, tap) => weightOf(first + tap) / ratio) };
}

const rules = {
  prolong: interpolated,
  restrict: averaged,
  /** The mean over a coarse face's own plane. */
  section: (span: Span, index: number): Taps => (span.onFaces ? interpolated : averaged)(span, index),
};

/** With solids a pressure is not interpolated: its neighbour may be in another pore. */
function tabulate(kind: keyof typeof rules, from: Shape, to: Shape, hasSolids: boolean): Float32Array<ArrayBuffer> {
  const perField = to.sites[0] + to.sites[1] + to.sites[2];
  const table = new Float32Array(TAPS_WORDS * to.fields * perField);
  const integers = new Int32Array(table.buffer);
  for (let field = 0; field < to.fields; field++) {
    const rule = hasSolids && field === to.dimension ? averaged : rules[kind];
    let row = field * perField;
    for (const axis of to.axes) {
      const span = {
        onFaces: to.onFaces(field, axis),
        periodic: to.problem.periodic[axis],
        from: from.cells[axis],
        to: to.cells[axis],
        reflections: to.problem.walls
          .filter((wall) => wall.axis === axis)
          .map((wall) => (vanishesOn(to, field, wall) ? -1 : 1)),
      };
      for (let index = 0; index < to.counts(field)[axis]; index++) {
        const { first, weights } = rule(span, index);
        table.set(weights, TAPS_WORDS * (row + index));
        integers.set([(first + from.sites[axis]) % from.sites[axis], weights.length], TAPS_WORDS * (row + index) + 4);
      }
      row += to.sites[axis];
    }
  }
  return table;
}

/** With solids: the factors of the velocities on the input's grid, and on the output's. */
export type Scales = readonly [GPUBuffer, GPUBuffer] | undefined;

/** A prolongation adds to its output; the others replace it. */
export function createTransfer(
  kind: keyof typeof rules,
  { shape: from }: Operator,
  target: Operator,
): (input: GPUBuffer, output: GPUBuffer, scales?: Scales) => void {
  const { shape: to, stream } = target;
  const taps = stream.memory.holding('transfer stencils', tabulate(kind, from, to, target.drag !== null));
  return (input, output, scales) => {
    const params = {
      sourceSites: from.sites,
      sourceStride: from.stride,
      fields: kind === 'section' ? to.dimension : to.fields,
      adds: kind === 'prolong',
      onlyUnknowns: kind !== 'section',
      scaledFields: scales ? to.dimension : 0,
    };
    const [inputScales, outputScales] = scales ?? [null, null];
    target.run('saddle/transfer', to.stride, { params, taps, input, output, inputScales, outputScales });
  };
}
