import { decode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { colourAt, MISSING } from '../../src/io/figure/colours.ts';
import type { Box, Colour } from '../../src/io/figure/raster.ts';
import { INK } from '../../src/io/figure/text.ts';
import { writePng } from '../../src/io/png.ts';
import type { LevelSetField, Problem } from '../../src/problem/types.ts';
import { refusal } from './refusal.ts';

/** Decodes a figure, and finds its plot from the first long dark rule and the dark column under that rule's start. */
function figure(grid: Problem['grid'], values: number[], label = 'u', levelSet?: LevelSetField) {
  const image = decode(Buffer.concat(writePng(grid, Float64Array.from(values), label, { levelSet })));
  const pixel = (x: number, y: number): number[] => {
    const start = 3 * (x + image.width * y);
    return [...image.data.subarray(start, start + 3)];
  };
  const run = (x: number, y: number, dx: number, dy: number): number => {
    let length = 0;
    while (image.data[3 * (x + length * dx + image.width * (y + length * dy))] === 34) length++;
    return length;
  };
  let index = 0;
  while (run(index % image.width, Math.floor(index / image.width), 1, 0) < 100) index++;
  const top = Math.floor(index / image.width) + 2;
  let left = index % image.width;
  while (run(left, top, 0, 1) < 100) left++;
  left += 2;
  const width = run(left, top - 1, 1, 0) - 2;
  let height = 100;
  while (run(left, top + height, 1, 0) < width) height++;
  const box: Box = { left, top, width, height };
  const at = (across: number, up: number): number[] =>
    pixel(left + Math.floor(across * width), top + Math.floor((1 - up) * height));
  return { image, box, at, pixel };
}

const WHITE = [255, 255, 255];

describe('writePng', () => {
  it('draws x to the right and y upward, NaN in grey, beside a bar from lowest to highest', () => {
    const { at, box, pixel } = figure({ cells: [2, 2] }, [0, 1, NaN, 4]);
    const cells = [at(0.25, 0.25), at(0.75, 0.25), at(0.25, 0.75), at(0.75, 0.75)];
    expect(cells).toEqual([colourAt(0), colourAt(0.25), MISSING, colourAt(1)]);
    const bar = box.left + box.width + 56;
    expect([pixel(bar, box.top + box.height - 1), pixel(bar, box.top)]).toEqual([colourAt(0), colourAt(1)]);
  });

  it('takes the middle z slice, and its range alone', () => {
    const { at } = figure({ cells: [2, 2, 3] }, [9, 9, 9, 9, 0, 1, 1, 2, -9, -9, -9, -9]);
    expect([at(0.25, 0.25), at(0.75, 0.25), at(0.75, 0.75)]).toEqual([0, 0.5, 1].map(colourAt));
  });

  it.each([[[1, 2, 2]], [[2, 1, 2]], [[2, 2, 1]]])('shows the plane of a %j grid', (cells) => {
    const { at } = figure({ cells }, [0, 1, 2, 4]);
    expect([at(0.75, 0.25), at(0.25, 0.75)]).toEqual([0.25, 0.5].map(colourAt));
  });

  it('keeps the aspect of the box, unless it is a sliver', () => {
    const boxFor = (max: number[]): Box => figure({ cells: [2, 2], max }, [0, 1, 2, 3]).box;
    expect(boxFor([2, 1])).toMatchObject({ width: 1024, height: 512 });
    expect(boxFor([1, 1e6])).toMatchObject({ width: 160, height: 768 });
  });

  it.each([
    ['constant', [3, 3, 3, 3], [0.5, 0.5]],
    ['all NaN', [NaN, NaN, NaN, NaN], [NaN, NaN]],
    ['one bit apart', [1, 1, 1, 1 + 2 ** -52], [0, 1]],
    ['near 1e-30', [1e-30, 2e-30, 2e-30, 3e-30], [0, 1]],
    ['near 1e30', [1e30, 0, 0, -1e30], [1, 0]],
    ['as wide as float64', [-Number.MAX_VALUE, 0, 0, Number.MAX_VALUE], [0, 1]],
    ['infinite', [Infinity, 0, 1, -Infinity], [1, 0]],
  ])('colours values that are %s', (_, values, fractions) => {
    const { at } = figure({ cells: [2, 2] }, values);
    expect([at(0.25, 0.25), at(0.75, 0.75)]).toEqual(fractions.map(colourAt));
  });

  it.each([[[5]], [[1, 1, 5]]])('draws a %j grid as a curve that breaks at NaN', (cells) => {
    const { at } = figure({ cells }, [0, 1, NaN, 1, 1]);
    expect([at(0.2, 0.5), at(0.2, 0.9), at(0.5, 1.05 / 1.1)]).toEqual([colourAt(0.3), WHITE, MISSING]);
  });

  it('keeps a spike of one cell in a long curve', () => {
    const values = Array.from({ length: 100_000 }, (_, cell) => Number(cell === 50_000));
    expect(figure({ cells: [values.length] }, values).at(0.5, 0.9)).toEqual(colourAt(0.3));
  });

  it('keeps a long label with unknown characters inside the image', () => {
    const { image, pixel } = figure({ cells: [1] }, [1e-7], 'température 温度 '.repeat(500));
    const border = [
      ...Array.from({ length: image.width }, (_, x) => [pixel(x, 0), pixel(x, image.height - 1)]),
      ...Array.from({ length: image.height }, (_, y) => [pixel(0, y), pixel(image.width - 1, y)]),
    ];
    expect(new Set(border.flat(2))).toEqual(new Set([255]));
  });

  it.each<[string, LevelSetField]>([
    ['an expression', 'x - 0.3125'],
    ['a function', (x) => x - 0.3125],
    ['samples', new Float64Array(16).map((_, cell) => (cell % 4) - 0.75)],
  ])('outlines %s, and colours each part of a cut cell as its own side', (_, levelSet) => {
    const { at } = figure(
      { cells: [4, 4] },
      [0, 1, 2, 3].flatMap(() => [0, 2, 3, 4]),
      'u',
      levelSet,
    );
    expect([at(0.28, 0.6), at(0.3125, 0.6), at(0.35, 0.6)]).toEqual([colourAt(0), INK, colourAt(0.5)]);
  });

  it('outlines a body in the slice that it shows, and greys all of it', () => {
    const values = Array.from({ length: 16 }, (_, cell) => (cell % 4 === 0 ? NaN : 1));
    const { at } = figure({ cells: [4, 2, 2] }, values, 'u', 'x - 0.4*z');
    expect([at(0.28, 0.6), at(0.32, 0.6)]).toEqual([MISSING, colourAt(0.5)]);
  });

  it('breaks a curve at an interface, and marks the place', () => {
    const { at, pixel, box } = figure({ cells: [4] }, [0, 0, 1, 1], 'u', 'x - 0.5625');
    expect([at(0.5, 0.5), pixel(box.left + 0.5625 * box.width, box.top + 2)]).toEqual([WHITE, INK]);
  });

  it('uses colours that grow steadily lighter', () => {
    const luma = ([red, green, blue]: Colour): number => 0.2126 * red + 0.7152 * green + 0.0722 * blue;
    for (let step = 0; step < 32; step++) {
      expect(luma(colourAt((step + 1) / 32))).toBeGreaterThan(luma(colourAt(step / 32)));
    }
  });

  it('names the argument at fault', () => {
    expect(() => writePng({ cells: [3] }, new Float64Array(2), 'u')).toThrow(refusal('values', /2 values.*3/));
    expect(() => writePng({ cells: [2] }, new Float64Array(2), undefined!)).toThrow(refusal('label', /text/));
  });
});
