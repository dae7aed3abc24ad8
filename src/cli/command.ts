/** What the commands have in common. */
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
