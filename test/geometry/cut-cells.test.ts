import { describe, expect, it } from 'vitest';
import { integer, seededRandom, uniform } from '../../src/study/random.ts';
import { INSIDE } from '../../src/geometry/box.ts';
import { cutCells } from '../../src/geometry/cut-cells.ts';
import { sideOfRegion } from '../../src/geometry/regions.ts';
import { cellVolume } from '../../src/geometry/surface.ts';
import { type CutCells, WALL } from '../../src/geometry/types.ts';
import { geometryWarnings } from '../../src/geometry/warnings.ts';
import { ball, boxOf, levelSetOf, type Phi, randomShape } from './shapes.ts';

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function volumeInside({ box, sides, firstPieces, pieces }: CutCells): number {
  const whole = sides.filter((side, cell) => side === INSIDE && firstPieces[cell] === 0).length;
  return (whole + sum(pieces.volumes.filter((_, piece) => pieces.sides[piece] === INSIDE))) * cellVolume(box);
}

/** ∮ n over each piece of a unit cell. */
function closureDefects({ box, pieces, faces, panels }: CutCells): Float64Array {
  const defects = new Float64Array(3 * pieces.cells.length);
  faces.apertures.forEach((aperture, face) => {
    const [axis, sign] = [faces.directions[face] >> 1, faces.directions[face] & 1 ? 1 : -1];
    defects[3 * faces.from[face] + axis] += sign * aperture;
    if (faces.to[face] >= 0 && faces.to[face] !== WALL) defects[3 * faces.to[face] + axis] -= sign * aperture;
  });
  panels.normals.forEach((normal, at) => {
    const [panel, axis] = [Math.floor(at / 3), at % 3];
    const part = (normal * panels.areas[panel] * box.spacing[axis]) / cellVolume(box);
    defects[3 * panels.pieces[0][panel] + axis] += part;
    defects[3 * panels.pieces[1][panel] + axis] -= part;
  });
  return defects;
}

describe('cut cells', () => {
  it.each([1, 2, 3])('are closed and fill their cells, whatever the shape, in %i dimensions', (dimension) => {
    for (let seed = 0; seed < (dimension === 3 ? 25 : 150); seed++) {
      const random = seededRandom(seed);
      const cells = Array.from({ length: dimension }, () =>
        seed % 2 ? 8 * integer(random, 1, 2) : integer(random, 1, 14),
      );
      const box = boxOf(cells, random() < 0.4);
      const cut = cutCells(levelSetOf(randomShape(random, dimension), seed % 3 === 0), box);
      const { pieces, faces, panels } = cut;
      const missing = new Float64Array(cut.sides.length);
      pieces.cells.forEach((cell, piece) => (missing[cell] += pieces.central[piece] - pieces.volumes[piece]));
      const crosses = (to: number, face: number): boolean =>
        to !== WALL && sideOfRegion(cut, to) !== pieces.sides[faces.from[face]];
      expect(largest(missing), `seed ${seed}`).toBeLessThan(1e-13);
      expect(largest(closureDefects(cut)), `seed ${seed}`).toBeLessThan(1e-12);
      expect(faces.to.some(crosses), `seed ${seed}`).toBe(false);
      expect(Math.min(...faces.apertures), `seed ${seed}`).toBeGreaterThan(1e-12);
      expect(Math.min(...panels.areas) * Math.max(...box.spacing), `seed ${seed}`).toBeGreaterThan(
        1e-12 * cellVolume(box),
      );
      expect(largest(pieces.centroids), `seed ${seed}`).toBeLessThan(0.5 + 1e-12);
    }
  });

  it.each([
    { cells: [12, 20], volume: Math.PI * 0.09, area: 0.6 * Math.PI },
    { cells: [12, 20, 10], volume: 0.036 * Math.PI, area: 0.36 * Math.PI },
  ])('give a ball its volume and area at second order on $cells', ({ cells, volume, area }) => {
    const phi = ball([0.48, 0.51, 0.53].slice(0, cells.length), 0.3);
    const [coarse, fine] = [1, 4].map((factor) =>
      cutCells(
        levelSetOf((x, y, z) => Math.expm1(3 * phi(x, y, z))),
        boxOf(cells.map((count) => factor * count)),
      ),
    );
    expect((volumeInside(coarse) - volume) / (volumeInside(fine) - volume)).toBeGreaterThan(4 ** 1.8);
    expect((sum(coarse.panels.areas) - area) / (sum(fine.panels.areas) - area)).toBeGreaterThan(4 ** 1.8);
    const { areas, positions } = fine.panels;
    expect(
      largest(areas.map((_, panel) => phi(positions[3 * panel], positions[3 * panel + 1], positions[3 * panel + 2]))),
    ).toBeLessThan(1e-10);
  });

  it.each([0, 1e-12, -1e-12])('are exact for abutting blocks of whole cells, grown by %d', (growth) => {
    const block = (x: number, y: number, z: number, width: number): number =>
      Math.max(Math.abs(x) - width, Math.abs(y) - 0.125, Math.abs(z) - 0.25);
    const tee: Phi = (x, y, z) =>
      Math.min(block(x - 0.5, y - 0.375, z - 0.5, 0.125), block(x - 0.5, y - 0.625, z - 0.5, 0.375)) - growth;
    const cut = cutCells(levelSetOf(tee), boxOf([16, 16, 8]));
    expect(volumeInside(cut)).toBeCloseTo(0.125, 14);
    expect(sum(cut.panels.areas)).toBeCloseTo(1.75, 13);
    expect(geometryWarnings(cut, [])).toEqual([]);
  });

  it('measure a tiny corner on either side', () => {
    for (const sign of [1, -1]) {
      const { pieces } = cutCells(
        levelSetOf((x, y, z) => sign * (x + y + z - 2e-4)),
        boxOf([1, 1, 1]),
      );
      expect(Math.min(...pieces.volumes) / (8e-12 / 6)).toBeCloseTo(1, 2);
    }
  });

  it('give each side of a thin plate its own piece, and say where it is', () => {
    const cut = cutCells(
      levelSetOf((x) => Math.abs(x - 0.55) - 0.02),
      boxOf([10]),
    );
    expect([...cut.pieces.sides]).toEqual([0, 1, 1]);
    expect([...cut.panels.normals].filter(Boolean).sort()).toEqual([-1, 1]);
    expect(geometryWarnings(cut, [])).toEqual([expect.stringContaining('near (0.55)')]);
  });

  it('close a shape that is not periodic at the seam', () => {
    for (const isDistance of [false, true]) {
      const cut = cutCells(
        levelSetOf((x) => x - 0.43, isDistance),
        boxOf([24, 24], true),
      );
      expect(sum(cut.panels.areas)).toBeCloseTo(2, 12);
    }
  });
});

describe('the search for the surface', () => {
  const forms: Record<string, (distance: number, radius: number) => number> = {
    distance: (distance) => distance,
    square: (distance, radius) => distance * (distance + 2 * radius),
    tanh: (distance, radius) => Math.tanh((4 * distance) / radius),
    step: Math.sign,
  };

  it.each(Object.keys(forms))('finds a drop two cells wide in a function: %s', (form) => {
    const random = seededRandom(7);
    for (let trial = 0; trial < 30; trial++) {
      const [n, dimension] = trial % 3 ? [61, 2] : [30, 3];
      const drop = ball(
        Array.from({ length: dimension }, () => uniform(random, 1 / n, 1 - 1 / n)),
        1 / n,
      );
      const cut = cutCells(
        levelSetOf((x, y, z) => forms[form](drop(x, y, z), 1 / n)),
        boxOf(Array(dimension).fill(n)),
      );
      expect(volumeInside(cut) * n ** dimension).toBeGreaterThan(dimension === 2 ? 2.9 : 3.6);
    }
  });

  it('takes values in proportion to the surface', () => {
    for (const isDistance of [false, true]) {
      const levelSet = levelSetOf(ball([0.5, 0.5], 0.3), isDistance);
      const { panels } = cutCells(levelSet, boxOf([512, 512]));
      expect(levelSet.calls - (isDistance ? 0 : 128 ** 2)).toBeLessThan(50 * panels.areas.length);
    }
  });

  it('warns once of what passes between the nodes', () => {
    for (const isDistance of [false, true]) {
      const cut = cutCells(
        levelSetOf((x) => Math.abs(x - 0.508) - 0.001, isDistance),
        boxOf([32, 64]),
      );
      expect(geometryWarnings(cut, [])).toEqual([
        expect.stringContaining('never changes sign'),
        expect.stringMatching(/in 64 cells, near \(0\.515625, .* and elsewhere/),
      ]);
    }
  });

  it('refuses NaN by name and place', () => {
    expect(() =>
      cutCells(
        levelSetOf((x) => Math.sqrt(x - 0.5) - 0.3),
        boxOf([16, 16]),
      ),
    ).toThrow(/^shape: is NaN at \(0, 0\)/);
  });
});
