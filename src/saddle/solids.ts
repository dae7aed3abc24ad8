/** What solid cells do to each grid. The shaders of the same names give the equations. */
import type { Operator } from './operator.ts';
import { forEachIndex } from './shape.ts';
import { createTransfer, type Scales } from './transfer.ts';

/** An even number, so that the last ends in the mobility's own buffer. */
const MOBILITY_SWEEPS = 20;

export function placeSolids(finest: Operator, solid: Uint8Array): void {
  const { shape, stream } = finest;
  const bits = new Uint32Array(Math.ceil(shape.stride / 32));
  forEachIndex(shape.cells, (at, cell) => {
    const slot = shape.slot(0, at);
    bits[slot >> 5] |= solid[cell] << (slot & 31);
  });
  const resources = { solid: stream.memory.holding('solid cells', bits), drag: null, output: finest.drag };
  finest.run('saddle/solid-drag', finest.faceSlots, resources);
}

/**
 * Gives the coarse grid its drag. It returns the scales with which a coarse velocity is shared out among the fine
 * faces in proportion to their mobility.
 */
export function coarsenSolids(fine: Operator, coarse: Operator, scratch: GPUBuffer): Scales {
  const [mobility, reciprocal] = [fine.faceArray('mobility'), coarse.faceArray('inverse mobility')];
  const halved = fine.shape.axes.filter((axis) => coarse.shape.cells[axis] < fine.shape.cells[axis]);
  const shift = 2 * coarse.shape.inverse[halved[0]] ** 2;
  for (let sweep = 0; sweep < MOBILITY_SWEEPS; sweep++) {
    const [input, output] = sweep % 2 === 0 ? [mobility, scratch] : [scratch, mobility];
    fine.run('saddle/mobility', fine.faceSlots, { input, output, params: { shift, first: sweep === 0 } });
  }
  createTransfer('section', fine, coarse)(mobility, scratch);
  const resources = { mobility: scratch, drag: null, output: coarse.drag, reciprocal, params: { shift } };
  coarse.run('saddle/coarse-drag', coarse.faceSlots, resources);
  return [mobility, reciprocal];
}
