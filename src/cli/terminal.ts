/** Everything that the command line prints goes through here. */

export interface Stream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

export interface Terminal {
  /** Writes to standard output. */
  print(text: string): void;
  printJson(value: object): void;
  /** Writes a line that stays on standard error. */
  note(text: string): void;
  /** Shows what the run has moved on to. */
  stage(text: string): void;
  /** Shows how far the stage has come. Off a terminal, most of these are dropped. */
  progress(text: string): void;
}

const ERASE_LINE = '\r\x1b[K';
const LOG_INTERVAL_MS = 5000;

/** Control characters other than the line feed, and the marks that reorder text. */
const UNPRINTABLE = /(?!\n)[\p{Cc}\p{Bidi_Control}]/gu;

/** Messages quote files and arguments, which must not steer the terminal. The escapes are also valid in JSON. */
function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function createTerminal(stdout: Stream, stderr: Stream, term = process.env.TERM): Terminal {
  const redraws = stderr.isTTY && term !== 'dumb';
  let lineShown = false;
  let lastLogged = -Infinity;

  function writeLine(stream: Stream, text: string): void {
    if (lineShown) stderr.write(ERASE_LINE);
    lineShown = false;
    stream.write(`${printable(text)}\n`);
  }

  function stage(text: string): void {
    if (!redraws) {
      lastLogged = Date.now();
      return writeLine(stderr, text);
    }
    // A line that wraps cannot be erased.
    const line = printable(text)
      .replaceAll('\n', ' ')
      .slice(0, (stderr.columns || 80) - 1);
    stderr.write(ERASE_LINE + line);
    lineShown = true;
  }

  return {
    print: (text) => writeLine(stdout, text),
    printJson: (value) => writeLine(stdout, JSON.stringify(value, null, 2)),
    note: (text) => writeLine(stderr, text),
    stage,
    progress(text) {
      if (redraws || Date.now() - lastLogged >= LOG_INTERVAL_MS) stage(text);
    },
  };
}
