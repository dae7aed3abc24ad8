/** Which grids a device can hold. WebGPU states a limit for each buffer, and none for their sum. */
import { VcycleError } from '../errors.ts';
import { bindingLimit } from '../gpu/device.ts';
import { slotsOf } from '../multigrid/shape.ts';
import type { Grid } from '../problem/checked.ts';

type Limits = Parameters<typeof bindingLimit>[0];

/** An edge of a coarse level keeps a slot in 29 bits. Half of that leaves room for extra unknowns. */
const MAX_BYTES = 8 * 2 ** 28;

/** The largest buffer is the solution, in two words. */
function largestBuffer(cells: readonly number[]): number {
  return 8 * slotsOf(cells);
}

function limitOf(limits: Limits): number {
  return Math.min(bindingLimit(limits), MAX_BYTES);
}

export function largestCube(limits: Limits): number {
  let side = Math.floor(Math.cbrt(limitOf(limits) / 8)) + 1;
  while (largestBuffer([side, side, side]) > limitOf(limits)) side--;
  return side;
}

/** `advice` says which grids would fit. */
export function checkBufferFits({ cells, dimension }: Grid, needed: number, limit: number, advice: string): void {
  if (needed <= limit) return;
  const found = `${cells.slice(0, dimension).join(' × ')} cells need ${needed} bytes in one buffer`;
  const cure = `Use ${advice}, or a device with a larger maxStorageBufferBindingSize.`;
  throw new VcycleError('too-large', `${found}, and the limit on this device is ${limit}. ${cure}`, {
    field: 'grid.cells',
  });
}

export function checkCapacity(grid: Grid, limits: Limits): void {
  const advice = `at most ${largestCube(limits)}³ cells or their like`;
  checkBufferFits(grid, largestBuffer(grid.cells), limitOf(limits), advice);
}
