/** As problem-document.ts, for the keys of Stokes flow and poroelasticity. */
import { isRecord, pathOf } from '../problem/check-values.ts';
import { setArrayAside, unquoted, type FileField } from './problem-document.ts';

const FIELD_PATH =
  /^(solid|source|force\[\d\]|exact\.[uvwp]|boundary\.\w+\.(pressure|flux|(velocity|displacement|traction)\[\d\]))$/;

const NUMBER_PATH =
  /^(version|viscosity|lambda|mu|mobility|grid\.(cells|min|max)|solver\.(tolerance|maxIterations)|time\.(end|steps))$/;

/** Takes numbers out of quotes and sets files aside, in place. Returns the fields that wait for a file. */
export function normaliseSaddle(container: object, parent = ''): FileField[] {
  const holder = container as Record<string, unknown>;
  return Object.entries(holder).flatMap(([key, value]): FileField[] => {
    const name = Array.isArray(container) ? `${parent}[${key}]` : pathOf(parent, key);
    if (FIELD_PATH.test(name) && isRecord(value)) return [setArrayAside(name, holder, key)];
    if (FIELD_PATH.test(name) || NUMBER_PATH.test(name)) holder[key] = unquoted(value);
    else if (isRecord(value) || Array.isArray(value)) return normaliseSaddle(value, name);
    return [];
  });
}
