/** Relaxation by blocks: sets of unknowns, such as a line of boxes, each solved for exactly with stored LU factors. */
import type { Vectors } from '../multigrid/cycle.ts';
import type { Triple } from '../problem/checked.ts';
import type { Operator } from './operator.ts';
import type { Shape } from './shape.ts';

export interface Block {
  /** In the order of elimination. */
  readonly slots: readonly number[];
  /** It takes the next one if a block of this colour has one of its unknowns. */
  readonly colour: number;
}

export interface BlockOptions {
  /** No entry of a matrix lies further from the diagonal. */
  readonly band: number;
  readonly damping: number;
  /** Solves the volume rows for a potential, which goes here, in place of a change of x. */
  readonly potential?: GPUBuffer;
  /** For lines of a potential: see shaders/saddle/line-friction.wgsl. */
  readonly gains?: Triple;
}

export type Relax = (vectors: Vectors) => void;

/** The unknowns of a cell's volume row, and then its pressures. */
export function boxOf(shape: Shape, at: Triple): number[] {
  const below = shape.problem.collocated ? -1 : 0;
  const slots = shape.axes.flatMap((axis) => [shape.slot(axis, at, axis, below), shape.slot(axis, at, axis, 1)]);
  for (let field = shape.dimension; field < shape.fields; field++) slots.push(shape.slot(field, at));
  return slots;
}

function byColour(blocks: readonly Block[], length: number): number[][][] {
  const taken = new Uint32Array(length);
  const groups: number[][][] = [];
  for (const { slots, colour: wanted } of blocks) {
    const barred = slots.reduce((colours, slot) => colours | taken[slot], 0);
    let colour = wanted;
    while (barred & (1 << colour)) colour++;
    for (const slot of slots) taken[slot] |= 1 << colour;
    (groups[colour] ??= []).push([...new Set(slots)]);
  }
  return groups.filter(Boolean);
}

function factorColour(operator: Operator, group: readonly number[][], options: BlockOptions): Relax {
  const { memory } = operator.stream;
  const { damping, potential, gains } = options;
  const count = group.length;
  const size = group.reduce((longest, slots) => Math.max(longest, slots.length), 0);
  const band = Math.min(options.band, size - 1);
  const members = new Int32Array(count * size).fill(-1);
  group.forEach((slots, owner) => slots.forEach((slot, row) => (members[row * count + owner] = slot)));
  const resources = {
    blocks: { count, size, band, damping, forPotential: potential !== undefined },
    members: memory.holding('blocks', new Uint32Array(members.buffer)),
    factors: memory.allocate('factors of the blocks', 4 * members.length * (2 * band + 1)),
    work: memory.allocate('residuals of the blocks', 4 * members.length),
    params: { origin: potential ? operator.faceSlots : 0 },
  };
  operator.run('saddle/block-entries', members.length, { ...resources, x: null }, 'probing');
  operator.run('saddle/block-factor', count, resources);
  return ({ x, b }) => {
    operator.run('saddle/block-residual', members.length, { ...resources, x, b });
    operator.run('saddle/block-solve', count, { ...resources, output: potential ?? x });
    if (potential && gains)
      operator.run('saddle/line-friction', count, { ...resources, x, potential, params: { gains } });
  };
}

/** One relaxation for each colour. */
export function factorBlocks(operator: Operator, blocks: readonly Block[], options: BlockOptions): Relax[] {
  return byColour(blocks, operator.shape.length).map((group) => factorColour(operator, group, options));
}
