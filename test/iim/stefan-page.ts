/** The examples of melting, run on the test's device. */
import { disc, slab } from '../../examples/stefan/fronts.ts';
import { melt } from '../../examples/stefan/melt.ts';

const END = 0.5;

/** The largest error in the place of the front, with a time step in proportion to h. */
export async function frontError(device: GPUDevice, shape: 'slab' | 'disc', cells: number): Promise<number> {
  const melting = { slab, disc }[shape](cells);
  const distances = await melt(device, melting, END, cells / 2);
  return Math.max(...distances.map((distance) => Math.abs(distance - melting.exact(END))));
}
