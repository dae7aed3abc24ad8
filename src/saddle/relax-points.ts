/** Box and distributive relaxation, cell by cell. A sweep is a list of steps, each free of races. */
import type { Resources } from '../gpu/dispatch.ts';
import type { Triple } from '../problem/checked.ts';
import type { Operator } from './operator.ts';
import { boxOf, factorBlocks, type Block, type Relax } from './blocks.ts';
import { forEachIndex, type Shape } from './shape.ts';

const COLOURS = [0, 1];
/** The boxes of one colour are neighbours across their corners, and overshoot together. */
const BOX_DAMPING = 0.85;
const OVERRELAXATION = 1.1;

/** As `boxSite` of shaders/saddle/colour.wgsl has it. */
function boxColourOf({ cells, axes, problem }: Shape, at: Triple): number {
  const seams = axes.filter(
    (axis) => problem.periodic[axis] && at[axis] > 0 && at[axis] === cells[axis] - 1 && at[axis] % 2 === 0,
  );
  return ((at[0] + at[1] + at[2]) % 2) + 2 * (seams.length % 2);
}

function wholeColour({ halfCount }: Shape, colour: number, damping: number): Resources {
  return { sweep: { colour, count: halfCount, listed: false, damping }, list: null };
}

/** The cells beside a wall, or at the seam of an odd periodic axis. */
function rimOf(shape: Shape): Triple[] {
  const { cells, axes, problem } = shape;
  const rim: Triple[] = [];
  forEachIndex(cells, (at) => {
    for (const axis of axes) {
      const atEnd = at[axis] === 0 || at[axis] === cells[axis] - 1;
      if (atEnd && (!problem.periodic[axis] || (cells[axis] % 2 === 1 && cells[axis] > 1))) return rim.push([...at]);
    }
  });
  return rim;
}

/** On every cell, or on those given. */
function relaxBoxes(operator: Operator, changes: GPUBuffer, cells?: readonly Triple[]): Relax[] {
  const { shape, stream } = operator;
  const hasSeam = shape.axes.some((axis) => shape.problem.periodic[axis] && shape.cells[axis] % 2 === 1);
  const onSeams = cells ?? (hasSeam ? rimOf(shape) : []);
  return [0, 1, 2, 3].flatMap((colour): Relax | [] => {
    const slots = (colour < 2 ? cells : onSeams)
      ?.filter((at) => boxColourOf(shape, at) === colour)
      .map((at) => shape.slot(0, at));
    if (slots?.length === 0) return [];
    const count = slots?.length ?? shape.halfCount;
    const selection = slots
      ? {
          sweep: { colour, count, listed: true, damping: BOX_DAMPING },
          list: stream.memory.holding('rim', Uint32Array.from(slots)),
        }
      : wholeColour(shape, colour, BOX_DAMPING);
    return ({ x, b }) => {
      operator.run('saddle/box-solve', count, { ...selection, x, b, changes });
      operator.run('saddle/box-add', count, { ...selection, x, changes });
    };
  });
}

export function boxSweep(operator: Operator, scratch: GPUBuffer): Relax[] {
  const { shape } = operator;
  if (!shape.problem.collocated) return relaxBoxes(operator, scratch);
  const blocks: Block[] = [];
  forEachIndex(shape.cells, (at) => blocks.push({ slots: boxOf(shape, at), colour: (at[0] + at[1]) % 3 }));
  return factorBlocks(operator, blocks, { band: Infinity, damping: BOX_DAMPING });
}

/**
 * The distribution commutes with the Laplacian only away from walls, so the cells beside them are relaxed as boxes.
 * With solids, all cells are.
 */
export function rimSweep(operator: Operator, scratch: GPUBuffer): Relax[] {
  return relaxBoxes(operator, scratch, operator.drag ? undefined : rimOf(operator.shape));
}

/** Relaxes for a potential, and distributes it. */
export function distributing(operator: Operator, potential: GPUBuffer, relax: Relax): Relax {
  const { stride } = operator.shape;
  return (vectors) => {
    operator.stream.clear(potential, 0, 4 * stride);
    relax(vectors);
    operator.run('saddle/distribute', stride, { x: vectors.x, potential });
  };
}

export function distributiveSweep(operator: Operator, scratch: GPUBuffer): Relax[] {
  const { shape } = operator;
  const onColours = (kernel: 'saddle/relax-momentum' | 'saddle/relax-potential'): Relax[] =>
    COLOURS.map((colour) => ({ x, b }) => {
      operator.run(kernel, shape.halfCount, {
        ...wholeColour(shape, colour, OVERRELAXATION),
        x,
        b,
        potential: scratch,
      });
    });
  return [
    ...onColours('saddle/relax-momentum'),
    ...onColours('saddle/relax-potential').map((relax) => distributing(operator, scratch, relax)),
    ...rimSweep(operator, scratch),
  ];
}
