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
export function withBrowser<Result>(
  context: CommandContext,
  work: (session: Session<typeof Page>) => Promise<Result>,
): Promise<Result> {
  return withPage('cli-page.js', context, work);
}

/** The same with any module that the build has put in dist/harness. */
export async function withPage<Module, Result>(
  file: string,
  { terminal, signal }: CommandContext,
  work: (session: Session<Module>) => Promise<Result>,
): Promise<Result> {
  terminal.stage('Starting the browser');
  const source = await readFile(new URL(`../../harness/${file}`, import.meta.url), 'utf8');
  const session = await openSession<Module>(source, { signal, onNotice: terminal.note });
  try {
    return await work(session);
  } finally {
    await session.close();
  }
}
