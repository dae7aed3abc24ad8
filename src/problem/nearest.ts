/** Finds the name that a misspelt one stands for. */

/** The fewest insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const table = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, table[i - 1][j] + 1, table[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], table[i - 2][j - 2] + 1);
    }
    table.push(row);
  }
  return table[a.length][b.length];
}

/** The share of the longer word that differs. An abbreviation is close, however much it leaves out. */
function unlikeness(a: string, b: string): number {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  if (long.length > 4 * short.length) return 1;
  const share = editDistance(short, long) / long.length;
  return short.length >= 3 && long.startsWith(short) ? share / 2 : share;
}

/** The candidate most like `word`, or undefined if none has half of its letters in common with it. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');
  const scores = candidates.map((candidate) => unlikeness(plain(word), plain(candidate)));
  const best = Math.min(...scores);
  return best <= 0.5 ? candidates[scores.indexOf(best)] : undefined;
}

/** A question that ends in a space, or nothing, so that it can stand before any sentence. */
export function didYouMean(word: string, candidates: readonly string[]): string {
  const candidate = nearest(word, candidates);
  return candidate === undefined ? '' : `Did you mean "${candidate}"? `;
}
