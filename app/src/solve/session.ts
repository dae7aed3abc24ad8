/** The problem in the editor, and the solve of it. */
import { batch, signal } from '@preact/signals';
import type { Progress } from '../../../src/index.ts';
import { parseProblem } from '../../../src/io/index.ts';
import { failureOf, type Failure } from '../common/failure.ts';
import { readAttachment } from './attachments.ts';
import * as engine from './engine.ts';
import type { AnyProblem, Result } from './result.ts';

export type Phase = 'idle' | 'waiting' | 'setup' | 'solving' | 'solved' | 'cancelled' | 'failed';

const DEFAULT_TOLERANCE = 1e-8;
/** A small problem makes thousands of iterations a second, far more than the plot can follow. */
const PROGRESS_INTERVAL_MS = 100;

export const text = signal('');
/** Names the downloads. */
export const name = signal('problem');
export const phase = signal<Phase>('idle');
export const failure = signal<Failure | undefined>(undefined);
export const history = signal<readonly Progress[]>([]);
export const tolerance = signal(DEFAULT_TOLERANCE);
export const solved = signal<{ result: Result; text: string; name: string } | undefined>(undefined);

let checkedText: string | undefined;
let running: AbortController | undefined;
/** The signal of the last solve to start, which may have ended. */
let latest: AbortSignal | undefined;

/** The problem in the editor. If it has a mistake, that is shown and there is none. */
export async function check(): Promise<AnyProblem | undefined> {
  const checked = (checkedText = text.value);
  try {
    const problem = await parseProblem<AnyProblem>(checked, { readFile: readAttachment });
    if (text.value === checked) failure.value = undefined;
    return problem;
  } catch (error) {
    if (text.value === checked) failure.value = failureOf(error);
    return undefined;
  }
}

/** A text that has been checked is left alone, as its solve may since have found more. */
export function checkEdits(): void {
  if (text.value !== checkedText) void check();
}

export function cancel(): void {
  if (!running) return;
  running.abort();
  running = undefined;
  phase.value = 'cancelled';
}

/** `mayStart` can hold the solve back until the user asks for it. */
export async function solve(mayStart: (problem: AnyProblem) => boolean = () => true): Promise<void> {
  cancel();
  const { signal: stopped } = (running = new AbortController());
  latest = stopped;
  const source = { text: text.value, name: name.value };
  phase.value = 'setup';
  history.value = [];
  function finish(outcome: Phase, record?: () => void): void {
    if (stopped.aborted) return;
    running = undefined;
    batch(() => {
      phase.value = outcome;
      record?.();
    });
  }

  const problem = await check();
  if (!problem || !mayStart(problem)) return finish(problem ? 'waiting' : 'failed');
  tolerance.value = problem.solver?.tolerance ?? DEFAULT_TOLERANCE;
  let unshown: Progress[] = [];
  // Progress comes by a channel of its own, so its last messages may arrive after the result.
  function showProgress(): void {
    if (stopped.aborted || latest !== stopped) return;
    history.value = history.value.concat(unshown);
    unshown = [];
    if (running?.signal === stopped) phase.value = 'solving';
  }
  function onProgress(progress: Progress): void {
    if (unshown.push(progress) === 1) setTimeout(showProgress, PROGRESS_INTERVAL_MS);
  }
  try {
    const result = await engine.solve(problem, stopped, onProgress);
    finish('solved', () => (solved.value = { result, ...source }));
  } catch (error) {
    finish('failed', () => (failure.value = failureOf(error)));
  }
}
