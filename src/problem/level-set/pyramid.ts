/** Finds whether all the values in a box of indices have one sign, without visiting them all. */
import type { Triple } from '../checked.ts';
import { perAxis } from '../grid.ts';
import type { GridArray } from './spline-fit.ts';

/** Of a block's least and greatest values only the signs matter, so it keeps a bit for each sign that it holds. */
const [NEGATIVE, POSITIVE, BOTH] = [1, 2, 3];

function halved({ counts: [nx, ny, nz], data }: GridArray): GridArray {
  const counts = [Math.ceil(nx / 2), Math.ceil(ny / 2), Math.ceil(nz / 2)] as const;
  const merged = new Uint8Array(counts[0] * counts[1] * counts[2]);
  for (let k = 0, index = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const row = counts[0] * ((j >> 1) + counts[1] * (k >> 1));
      for (let i = 0; i < nx; i++) merged[row + (i >> 1)] |= data[index++];
    }
  }
  return { counts, data: merged };
}

/** The function takes the first and last indices of a box. */
export function signPyramid({ counts, data }: GridArray): (first: Triple, last: Triple) => -1 | 0 | 1 {
  const signs = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) signs[i] = data[i] < 0 ? NEGATIVE : data[i] > 0 ? POSITIVE : BOTH;
  const levels: GridArray[] = [{ counts, data: signs }];
  while (levels[levels.length - 1].data.length > 1) levels.push(halved(levels[levels.length - 1]));

  /** Goes down only into blocks of both signs that the box cuts. */
  const signsIn = (level: number, first: Triple, last: Triple): number => {
    const { counts, data } = levels[level];
    let found = 0;
    for (let k = first[2] >> level; k <= last[2] >> level; k++) {
      for (let j = first[1] >> level; j <= last[1] >> level; j++) {
        for (let i = first[0] >> level; i <= last[0] >> level; i++) {
          let held = data[i + counts[0] * (j + counts[1] * k)];
          if (held === BOTH && level > 0) {
            const block = [i, j, k];
            const from = perAxis((axis) => Math.max(first[axis], block[axis] << level));
            const to = perAxis((axis) => Math.min(last[axis], ((block[axis] + 1) << level) - 1));
            held = signsIn(level - 1, from, to);
          }
          found |= held;
          if (found === BOTH) return BOTH;
        }
      }
    }
    return found;
  };

  return (first, last) => {
    const longest = Math.max(last[0] - first[0], last[1] - first[1], last[2] - first[2], 1);
    const found = signsIn(Math.floor(Math.log2(longest)), first, last);
    return found === NEGATIVE ? -1 : found === POSITIVE ? 1 : 0;
  };
}
