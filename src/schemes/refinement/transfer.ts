/** A matrix of zeros and ones between two vectors: sums one way, and copies the other. */
import { NONE } from '../../operator/band-rows.ts';
import { runLength } from '../../gpu/dispatch.ts';
import type { Stream } from '../../gpu/stream.ts';
import { groupBy } from './coarsen.ts';
import type { Storage } from './rows.ts';

type Vector = Pick<Storage, 'slots' | 'vectorLength'>;
type Move = (input: GPUBuffer, output: GPUBuffer, mode: 'set' | 'add', factor?: number) => void;

export interface Transfer {
  /** Each parent receives the sum of its children. */
  readonly down: Move;
  /** Each child receives its parent's value. */
  readonly up: Move;
}

/** Pair p adds entry `sources[p]` to entry `targets[p]`, unless that is NONE. */
function moveOf(stream: Stream, targets: Uint32Array, sources: Uint32Array, count: number, level: number): Move {
  const { starts, members } = groupBy(targets, count);
  const lists = {
    starts: stream.memory.holding('starts of a transfer', starts),
    sources: stream.memory.holding(
      'sources of a transfer',
      members.map((pair) => sources[pair]),
    ),
  };
  return (input, output, mode, factor = 1) => {
    const params = { count, runLength: runLength(stream.context, count), kept: mode === 'add', factor };
    const resources = { ...lists, params, input, output };
    const bytes = 12 * count + 2 * lists.sources.size;
    stream.dispatch('refinement/transfer', {
      resources,
      invocations: Math.ceil(count / params.runLength),
      bytes,
      level,
    });
  };
}

/** `parents` has an unknown of `coarse`, or NONE, for each unknown of `fine`. */
export function transferOf(stream: Stream, parents: Uint32Array, fine: Vector, coarse: Vector, level = 0): Transfer {
  const parentSlots = parents.map((parent) => (parent === NONE ? NONE : coarse.slots[parent]));
  const childSlots = parents.map((parent, child) => (parent === NONE ? NONE : fine.slots[child]));
  return {
    down: moveOf(stream, parentSlots, childSlots, coarse.vectorLength, level),
    up: moveOf(stream, childSlots, parentSlots, fine.vectorLength, level),
  };
}
