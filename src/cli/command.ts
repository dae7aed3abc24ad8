/** What the commands have in common. */
import { readFile } from 'node:fs/promises';
import { openSession, type Session } from '../../harness/session.ts';
import type * as Page from './page.ts';
import type { Terminal } from './terminal.ts';

export interface CommandContext {
  terminal: Terminal;
  /** Fires on Ctrl-C. */
  signal: AbortSignal;
}

export interface Outcome {
  status: number;
  /** Standard output with `--json`. */
  json: object;
  /** Standard output without it. */
  text?: string;
  /** Lines for standard error. */
  notes?: string[];
}

/** Runs `work` with the solver loaded in a browser, which is gone when this returns. */
export async function withBrowser<Result>(
  { terminal, signal }: CommandContext,
  work: (session: Session<typeof Page>) => Promise<Result>,
): Promise<Result> {
  terminal.stage('Starting the browser');
  const source = await readFile(new URL('../../harness/cli-page.js', import.meta.url), 'utf8');
  const session = await openSession<typeof Page>(source, { signal, onNotice: terminal.note });
  try {
    return await work(session);
  } finally {
    await session.close();
  }
}
