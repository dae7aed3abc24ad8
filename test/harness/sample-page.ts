/** The module that the session tests load. */
import type { CallContext } from '../../harness/wire/messages.ts';
import { VcycleError } from '../../src/errors.ts';

let aborts = 0;

export const echo = (value: unknown) => value;
export const abortCount = () => aborts;
export const uncrossable = () => ({ inner: new Map() });

export function refuse(): never {
  throw new VcycleError('too-large', 'use fewer cells.', { field: 'grid.cells' });
}

export function count(this: CallContext<number>, end: number): string {
  for (let step = 0; step < end; step++) this.emit(step);
  return 'done';
}

export function waitForever(this: CallContext<string>): Promise<never> {
  this.signal.addEventListener('abort', () => aborts++);
  this.emit('waiting');
  return new Promise(() => {});
}
