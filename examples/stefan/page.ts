import { requestDevice } from 'vcycle';
import { disc, slab } from './fronts.ts';
import { melt } from './melt.ts';

const END = 0.5;
const output = document.querySelector('pre')!;

try {
  const device = await requestDevice();
  for (const [name, meltingOn] of Object.entries({ slab, disc })) {
    for (const cells of [16, 32, 64]) {
      const melting = meltingOn(cells);
      const distances = await melt(device, melting, END, cells / 2);
      const error = Math.max(...distances.map((distance) => Math.abs(distance - melting.exact(END))));
      output.append(
        `${name}, ${cells} cells: the front is at ${distances[0].toFixed(6)}, off by ${error.toExponential(2)}\n`,
      );
    }
  }
} catch (error) {
  output.append(String(error));
}
