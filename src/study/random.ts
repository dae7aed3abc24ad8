/** Numbers uniform in [0, 1). */
export type Random = () => number;

/** A counter passed through an integer hash: the same stream for a seed on every engine, with period 2³². */
export function seededRandom(seed: number): Random {
  let counter = hash(seed + 1);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    return (hash(counter) >>> 0) / 2 ** 32;
  };
}

function hash(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

export function uniform(random: Random, low: number, high: number): number {
  return low + (high - low) * random();
}

/** A whole number from `low` to `high`, both included. */
export function integer(random: Random, low: number, high: number): number {
  return Math.floor(uniform(random, low, high + 1));
}

/** A standard normal deviate, by the Box–Muller transform. */
export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}
