/** A problem in the fragment of an address, which a browser sends to no server. */
import type { Adapter } from '../common/adapter.ts';
import type { AnyProblem } from './result.ts';

/** In cells times time steps. */
const UNASKED_WORK = { software: 64 ** 3, hardware: 128 ** 3 };
const UNASKED_CHARACTERS = 4000;
const UNASKED_ITERATIONS = 200;
const UNASKED_STEPS = 100;

export function linkTo(text: string): string {
  return new URL(`#solve?${new URLSearchParams({ problem: text })}`, location.href).href;
}

export function problemInAddress(): string | undefined {
  const [, query] = /^#solve\?(.*)/s.exec(location.hash) ?? [];
  return new URLSearchParams(query).get('problem')?.replace(/\r\n?/g, '\n');
}

/** Whether a link may start this solve by itself. The size of a refined grid is known only once it is built. */
export function isModest(problem: AnyProblem, text: string, { software }: Adapter): boolean {
  const steps = ('time' in problem && problem.time?.steps) || 1;
  const work = problem.grid.cells.reduce((product, count) => product * count, steps);
  return (
    work <= UNASKED_WORK[software ? 'software' : 'hardware'] &&
    steps <= UNASKED_STEPS &&
    text.length <= UNASKED_CHARACTERS &&
    (problem.solver?.maxIterations ?? 0) <= UNASKED_ITERATIONS &&
    !('refine' in problem)
  );
}
