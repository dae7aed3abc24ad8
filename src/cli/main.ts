/** The process: its signals, its streams and its exit status. */
import type { Outcome } from './command.ts';
import { failureOutcome, Interruption } from './failure.ts';
import { runProgram } from './program.ts';
import { createTerminal } from './terminal.ts';

const INTERRUPT_GRACE_MS = 5000;

function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      controller.abort(new Interruption(signal));
      // A read from a pipe that nobody writes to cannot be aborted.
      setTimeout(() => process.removeAllListeners(signal).kill(process.pid, signal), INTERRUPT_GRACE_MS).unref();
    });
  }
  return controller.signal;
}

// A reader that has seen enough, such as `head`, closes its pipe. That is no failure of the run.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const args = process.argv.slice(2);
const terminal = createTerminal(process.stdout, process.stderr);
const signal = abortOnSignals();

const outcome: Outcome | undefined = await runProgram(args, { terminal, signal }).catch((error: unknown) =>
  failureOutcome(signal.aborted ? signal.reason : error),
);
if (outcome) {
  if (args.includes('--json')) terminal.printJson(outcome.json);
  else if (outcome.text) terminal.print(outcome.text);
  for (const note of outcome.notes ?? []) terminal.note(note);
  process.exitCode = outcome.status;
}
if (signal.aborted) process.stdout.write('', () => process.exit());
