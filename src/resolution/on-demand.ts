/** Loads the warnings about resolution only for a problem with a formula or a velocity. */
import type { scalarWarnings } from './scalar.ts';

/** Whether any field of a checked problem, other than an exact solution, is an expression or a function. */
function hasFormula(part: unknown): boolean {
  if (typeof part !== 'object' || part === null) return false;
  if ('name' in part) return 'kind' in part && part.kind === 'formula';
  return Object.entries(part).some(([key, inner]) => key !== 'exact' && hasFormula(inner));
}

export const resolutionWarnings: typeof scalarWarnings = async (problem, source, solved) =>
  problem.velocity || hasFormula([problem, source])
    ? (await import('./scalar.ts')).scalarWarnings(problem, source, solved)
    : [];
