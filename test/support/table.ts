/** Prints rows as a Markdown table, headed by their keys, ready for the docs. */
export function printTable(title: string, rows: readonly Record<string, string | number>[]): void {
  const keys = [...new Set(rows.flatMap(Object.keys))];
  const lines = [keys, keys.map(() => '---'), ...rows.map((row) => keys.map((key) => row[key] ?? ''))];
  process.stdout.write(`\n${title}\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n`);
}
