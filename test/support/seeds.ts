/** The seeds that an environment variable lists, as in 3,10-40, or else the usual ones. */
export function seedsFrom(variable: string, usual: string): number[] {
  return (process.env[variable] || usual).split(',').flatMap((span) => {
    if (!/^\s*\d+(-\d+)?\s*$/.test(span)) throw new Error(`${variable} has "${span}". Write it as 3,10-40.`);
    const [first, last = first] = span.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}
