/** Loads the checks of resolution only for a problem that needs them. The plain solver holds no more of them than this. */
import type { scalarWarnings } from './scalar.ts';

/** Whether a field of a checked problem, other than an exact solution, has values between its samples. */
function hasFormula(part: unknown): boolean {
  if (typeof part !== 'object' || part === null) return false;
  if ('name' in part) return 'kind' in part && part.kind === 'formula';
  return Object.entries(part).some(([key, inner]) => key !== 'exact' && hasFormula(inner));
}

export const resolutionWarnings: typeof scalarWarnings = async (problem, source, solved) =>
  problem.velocity || hasFormula([problem, source])
    ? (await import('./scalar.ts')).scalarWarnings(problem, source, solved)
    : [];
