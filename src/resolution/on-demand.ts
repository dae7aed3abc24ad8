/** Loads the warnings about resolution only for a problem with a formula or a velocity. */
import { fieldsIn } from '../problem/check-field.ts';
import type { scalarWarnings } from './scalar.ts';

export const resolutionWarnings: typeof scalarWarnings = async (problem, source, solved) =>
  problem.velocity || fieldsIn([problem, source], 'exact').some(({ kind }) => kind === 'formula')
    ? (await import('./scalar.ts')).scalarWarnings(problem, source, solved)
    : [];
