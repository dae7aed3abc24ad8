import { describe, expect, it } from 'vitest';
import { integer, seededRandom, uniform } from '../../src/study/random.ts';
import { makeScale } from '../../src/io/figure/scale.ts';

/** Reads a number as it is printed on a figure. */
function read(text: string): number {
  const plain = text.normalize('NFKC').replaceAll('−', '-').replaceAll(' ', '');
  return Number(plain.replace(/^×10/, '1e').replace('×10', 'e'));
}

describe('makeScale', () => {
  it.each([
    [0, 1, '0.0 0.2 0.4 0.6 0.8 1.0', ''],
    [-120, 70, '−100 −50 0 50', ''],
    [0, 3e-30, '0 1 2 3', '×10⁻³⁰'],
    [300, 300.000_004_5, '0 1 2 3 4', '×10⁻⁶ + 300'],
    [0, 1e-323, '0.0 0.2 0.4 0.6 0.8 1.0', '×10⁻³²³'],
    [-2.5e30, -2.5e30, '−2.5×10³⁰', ''],
  ])('marks %d to %d', (low, high, texts, note) => {
    const scale = makeScale({ low, high }, 5);
    expect([scale.ticks.map(({ text }) => text).join(' '), scale.note]).toEqual([texts, note]);
  });

  it('prints, for random ranges, numbers that read back as the values at their ticks', () => {
    const random = seededRandom(5);
    for (let trial = 0; trial < 1000; trial++) {
      const low = uniform(random, -1, 1) * 10 ** integer(random, -35, 35);
      const span = Math.abs(low) * 10 ** uniform(random, -12, 2);
      const { ticks, note } = makeScale({ low, high: low + span }, integer(random, 1, 9));
      const factor = read(/^×\S+/.exec(note)?.[0] ?? '1');
      const offset = read(/[+−] \S+$/.exec(note)?.[0] ?? '0');
      expect(ticks.length).toBeGreaterThanOrEqual(2);
      expect(ticks.length).toBeLessThanOrEqual(10);
      for (const { at, text } of ticks) {
        expect(Math.abs(at - 0.5)).toBeLessThan(0.5 + 1e-6);
        expect((offset - low + read(text) * factor) / span).toBeCloseTo(at, 3);
      }
    }
  });
});
