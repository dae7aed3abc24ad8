/** The targets of the recorded solve and the projection that need a clock or a large grid. */
import { openEntry } from '../harness/bundle.ts';
import type * as Page from './flow-page.ts';
import type { Verdict } from './report.ts';

const CYCLES = 4;

export async function benchFlow(size: number): Promise<Verdict[]> {
  const session = await openEntry<typeof Page>(new URL('../../bench/flow-page.ts', import.meta.url));
  try {
    const dispatches = await session.call('dispatchesInCycle', [size]);
    const { fixed, moving, jacobi, updateMs, twoCyclesMs } = await session.call('projectPastSphere', [size, CYCLES]);
    const inMs = (ms: number): string => `${ms.toPrecision(4)} ms`;
    const projections = Object.entries({ fixed, moving }).flatMap(([kind, { ms, left }]) => [
      {
        what: `Divergence left after ${CYCLES} cycles, ${kind} obstacle`,
        measured: `${left.toExponential(1)} in ${inMs(ms)}`,
        target: '≤ 1e-3',
        met: left <= 1e-3,
      },
      {
        what: `Less divergence than Jacobi in the same time, ${kind} obstacle`,
        measured: `${Math.floor(jacobi.left / left)}× (${jacobi.sweeps} sweeps leave ${jacobi.left.toExponential(1)} in ${inMs(jacobi.ms)})`,
        target: '≥ 100×',
        met: jacobi.left >= 100 * left,
      },
    ]);
    return [
      {
        what: 'Dispatches in one cycle, uniform medium',
        measured: `${dispatches.uniform} (${dispatches.updated} after a recorded update)`,
        target: '≤ 80',
        met: dispatches.uniform <= 80,
      },
      ...projections,
      {
        what: 'Recorded update of density and solids',
        measured: `${((2 * updateMs) / twoCyclesMs).toFixed(2)} cycles (${inMs(updateMs)})`,
        target: '≤ 2 cycles',
        met: updateMs <= twoCyclesMs,
      },
    ];
  } finally {
    await session.close();
  }
}
