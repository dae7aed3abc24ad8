/** The numbers that the keys of a problem hold. */
import * as v from 'valibot';
import { expecting } from './schema.ts';

export const finite = expecting('a finite number, such as 0.5', v.pipe(v.number(), v.finite()));

export const count = expecting('a whole number of at least 1', v.pipe(v.number(), v.integer(), v.minValue(1)));

export const tolerance = expecting(
  'a relative residual above 0 and below 1, such as 1e-8',
  v.pipe(v.number(), v.gtValue(0), v.ltValue(1)),
);
