/** Brings the three conditions of a wall or a body into the one form a·u + b·∂u/∂n = value. */
import { invalidInput } from '../errors.ts';
import { constantField } from './check-field.ts';
import type { Wall } from './checked.ts';
import type { side } from './format/box.ts';
import type { Output } from './format/schema.ts';

export type StatedCondition = Exclude<Output<typeof side>, 'periodic'>;

export function asRobin({ dirichlet, neumann, robin }: StatedCondition): Pick<Wall, 'a' | 'b' | 'value'> {
  if (robin) return robin;
  const value = (dirichlet ?? neumann)!;
  return { a: constantField(value.name, dirichlet ? 1 : 0), b: constantField(value.name, dirichlet ? 0 : 1), value };
}

/** Refuses a·u + b·∂u/∂n unless a and b have one sign. `name` is that of a, and `place` starts with a space. */
export function checkRobinSigns(name: string, a: number, b: number, place: () => string): void {
  if (Math.sign(a) !== -Math.sign(b)) return;
  const cure = 'With n pointing out of the region being solved they must have the same sign, and may not both be 0.';
  throw invalidInput(name.replace(/\.a$/, ''), `a is ${a} and b is ${b}${place()}. ${cure}`);
}
