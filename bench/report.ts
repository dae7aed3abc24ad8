/** How the benchmark judges its figures, and prints them. */

export interface Verdict {
  what: string;
  measured: string;
  target: string;
  met: boolean;
}

export function atMost(what: string, value: number, limit: number, digits = 1): Verdict {
  const show = (number: number): string => (number < 1e-3 ? number.toExponential(digits) : number.toFixed(digits));
  return { what, measured: show(value), target: `≤ ${limit}`, met: value <= limit };
}

export function atLeast(what: string, value: number, limit: number, digits = 1): Verdict {
  return { what, measured: value.toFixed(digits), target: `≥ ${limit}`, met: value >= limit };
}

export function duration({ setupMs, solveMs }: { setupMs: number; solveMs: number }): number {
  return setupMs + solveMs;
}

export function geometricMean(values: readonly number[]): number {
  return values.reduce((product, value) => product * value) ** (1 / values.length);
}

export async function quickest<Result>(
  runs: number,
  run: () => Promise<Result>,
  time: (result: Result) => number,
): Promise<Result> {
  let best = await run();
  for (let done = 1; done < runs; done++) {
    const next = await run();
    if (time(next) < time(best)) best = next;
  }
  return best;
}

/** Prints rows as a Markdown table, headed by their keys, ready for the docs. */
export function printTable(title: string, rows: readonly Record<string, string | number>[]): void {
  const keys = [...new Set(rows.flatMap(Object.keys))];
  const lines = [keys, ...rows.map((row) => keys.map((key) => String(row[key] ?? '')))];
  const widths = keys.map((_, column) => Math.max(3, ...lines.map((cells) => cells[column].length)));
  const table = lines.toSpliced(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const text = table.map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  process.stdout.write(`\n${title}\n\n${text.join('\n')}\n`);
}

export function printVerdicts(title: string, verdicts: readonly Verdict[]): void {
  const rows = verdicts.map(({ what, measured, target, met }) => ({
    What: what,
    Measured: measured,
    Target: target,
    '': met ? 'met' : 'MISSED',
  }));
  printTable(title, rows);
}
