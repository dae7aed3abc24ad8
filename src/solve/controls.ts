/** What the caller has asked of a solve, in the form that every solver's iteration takes. */
import type { Controls } from '../krylov/refine.ts';
import type { Request } from './setup.ts';

/** In a run in time, the progress names the `step`. */
export function controlsOf(
  { tolerance, acceptsRounding, onProgress }: Pick<Request, 'tolerance' | 'acceptsRounding' | 'onProgress'>,
  { solver: { maxIterations } }: { solver: { maxIterations: number } },
  step?: number,
): Controls {
  const onIteration: Controls['onIteration'] = (iteration, relativeResidual) =>
    onProgress?.({ iteration, relativeResidual, ...(step && { step }) });
  return { tolerance, acceptsRounding, maxIterations, onIteration };
}
