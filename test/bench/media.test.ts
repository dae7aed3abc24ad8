import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import { medium, mediumNames } from '../../src/study/media.ts';
import { seededRandom } from '../../src/study/random.ts';
import { floatingRegions } from '../../bench/reference/regions.ts';
import { discretise } from '../../bench/reference/stencil.ts';
import { blur, paintSphere } from '../../src/study/voxels.ts';

const n = 32;
const mean = (values: Iterable<number>): number => [...values].reduce((sum, value) => sum + value) / n ** 3;

describe('the media', () => {
  it.each(mediumNames)('%s depends on its seed alone, has a source on open cells only, and is anchored', (name) => {
    const problem = medium(name, n, 1);
    expect(isDeepStrictEqual(medium(name, n, 1), problem)).toBe(true);
    expect(medium(name, n, 2).source).not.toEqual(problem.source);
    const stencil = discretise(problem);
    const source = problem.source as Float64Array;
    expect(source.every((value, cell) => (stencil.open[cell] ? Math.abs(value) <= 1 : value === 0))).toBe(true);
    expect(floatingRegions(stencil).sizes).toEqual([]);
  });

  it('gives log β a mean of 0 and a deviation of 2', () => {
    const logs = (medium('lognormal', n, 1).beta as Float32Array).map(Math.log);
    expect(mean(logs)).toBeCloseTo(0, 5);
    expect(mean(logs.map((value) => value ** 2))).toBeCloseTo(4, 5);
  });

  it('has bubbles of 1000 in a medium of 1', () => {
    expect(new Set(medium('bubbles', n, 1).beta as Float32Array)).toEqual(new Set([1, 1000]));
  });

  it('leaves gaps at alternate ends of the baffles', () => {
    const solid = medium('baffles', n, 1).solid as Uint8Array;
    const wallsInRow = (j: number): number[] => [...Array(n).keys()].filter((i) => solid[i + n * j]);
    expect(wallsInRow(3)).toEqual([5, 12, 22, 29]);
    expect(wallsInRow(4)).toEqual([5, 10, 12, 17, 22, 24, 29]);
    expect(wallsInRow(28)).toEqual([10, 17, 24]);
  });

  it('keeps one region of pores, about half the cube', () => {
    const sealed = discretise({ ...medium('porous', n, 1), boundary: { default: { neumann: 0 } } });
    expect(floatingRegions(sealed).sizes).toHaveLength(1);
    expect(mean(sealed.open)).toBeCloseTo(0.47, 1);
  });
});

describe('voxels', () => {
  it('paints just the centres inside a sphere, also where the walls cut it', () => {
    const random = seededRandom(3);
    for (let trial = 0; trial < 50; trial++) {
      const [x, y, z, radius] = [random(), random(), random(), random() / 2];
      const voxels = new Uint8Array(9 ** 3);
      paintSphere(voxels, 9, [x, y, z], radius, 1);
      const solid = (px: number, py: number, pz: number): boolean => Math.hypot(px - x, py - y, pz - z) > radius;
      expect(voxels).toEqual(discretise({ grid: { cells: [9, 9, 9] }, solid }).open);
    }
  });

  it('blurs a point into a Gaussian that wraps around', () => {
    const voxels = new Float32Array(n ** 3);
    voxels[0] = 1;
    blur(voxels, n, 2);
    expect(mean(voxels) * n ** 3).toBeCloseTo(1, 6);
    for (const cell of [2, n - 2, 2 * n, 2 * n * n]) expect(voxels[cell] / voxels[0]).toBeCloseTo(Math.exp(-0.5), 6);
  });
});
