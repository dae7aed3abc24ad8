import { describe, expect, it } from 'vitest';
import { integer, seededRandom, uniform } from '../../src/study/random.ts';
import { type Box, INSIDE, type NamedLevelSet } from '../../src/geometry/box.ts';
import { cutCells } from '../../src/geometry/cut-cells.ts';
import { sideOfRegion } from '../../src/geometry/regions.ts';
import { cellVolume } from '../../src/geometry/surface.ts';
import { type CutCells, type CutSurface, WALL } from '../../src/geometry/types.ts';
import { geometryWarnings } from '../../src/geometry/warnings.ts';
import { ball, boxOf, levelSetOf, type Phi, randomShape } from './shapes.ts';

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

const cutBy = (levelSet: NamedLevelSet, box: Box): CutSurface => cutCells([levelSet], box)[0];

function volumeInside({ box, sides, firstPieces, pieces }: CutCells, own = INSIDE): number {
  const whole = sides.filter((side, cell) => side === own && firstPieces[cell] === 0).length;
  return (whole + sum(pieces.volumes.filter((_, piece) => pieces.sides[piece] === own))) * cellVolume(box);
}

/** ∮ n over each piece of a unit cell. */
function closureDefects(surfaces: CutSurface[]): Float64Array {
  const [{ box, pieces, faces }] = surfaces;
  const defects = new Float64Array(3 * pieces.cells.length);
  faces.apertures.forEach((aperture, face) => {
    const [axis, sign] = [faces.directions[face] >> 1, faces.directions[face] & 1 ? 1 : -1];
    defects[3 * faces.from[face] + axis] += sign * aperture;
    if (faces.to[face] >= 0 && faces.to[face] !== WALL) defects[3 * faces.to[face] + axis] -= sign * aperture;
  });
  for (const { panels } of surfaces)
    panels.normals.forEach((normal, at) => {
      const [panel, axis] = [Math.floor(at / 3), at % 3];
      const part = (normal * panels.areas[panel] * box.spacing[axis]) / cellVolume(box);
      defects[3 * panels.pieces[0][panel] + axis] += part;
      defects[3 * panels.pieces[1][panel] + axis] -= part;
    });
  return defects;
}

describe('cut cells', () => {
  const counts = [1, 2, 3].flatMap((dimension) => [1, 2, 3].map((count) => [count, dimension]));
  it.each(counts)('are closed and fill their cells, for any %i shapes in %i dimensions', (count, dimension) => {
    for (let seed = 0; seed < (dimension === 3 ? 25 / count : 150); seed++) {
      const random = seededRandom(seed);
      const cells = Array.from({ length: dimension }, () =>
        seed % 2 ? 8 * integer(random, 1, 2) : integer(random, 1, 14),
      );
      const box = boxOf(cells, random() < 0.4);
      const shapes = Array.from({ length: count }, () => levelSetOf(randomShape(random, dimension), seed % 3 === 0));
      const surfaces = cutCells(shapes, box);
      const [cut] = surfaces;
      const { pieces, faces, panels } = cut;
      const missing = new Float64Array(cut.sides.length);
      pieces.cells.forEach((cell, piece) => (missing[cell] += pieces.central[piece] - pieces.volumes[piece]));
      const crosses = (to: number, face: number): boolean =>
        to !== WALL && sideOfRegion(cut, to) !== pieces.sides[faces.from[face]];
      expect(largest(missing), `seed ${seed}`).toBeLessThan(1e-13);
      expect(largest(closureDefects(surfaces)), `seed ${seed}`).toBeLessThan(1e-12);
      expect(faces.to.some(crosses), `seed ${seed}`).toBe(false);
      expect(largest(pieces.centroids), `seed ${seed}`).toBeLessThan(0.5 + 1e-12);
      // Snapping keeps one surface from making tiny parts. Two that nearly meet may make them.
      if (count > 1) continue;
      expect(Math.min(...faces.apertures), `seed ${seed}`).toBeGreaterThan(1e-12);
      expect(Math.min(...panels.areas) * Math.max(...box.spacing), `seed ${seed}`).toBeGreaterThan(
        1e-12 * cellVolume(box),
      );
    }
  });

  it.each([
    { cells: [12, 20], volume: Math.PI * 0.09, area: 0.6 * Math.PI },
    { cells: [12, 20, 10], volume: 0.036 * Math.PI, area: 0.36 * Math.PI },
  ])('give a ball its volume and area at second order on $cells', ({ cells, volume, area }) => {
    const phi = ball([0.48, 0.51, 0.53].slice(0, cells.length), 0.3);
    const [coarse, fine] = [1, 4].map((factor) =>
      cutBy(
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
    const cut = cutBy(levelSetOf(tee), boxOf([16, 16, 8]));
    expect(volumeInside(cut)).toBeCloseTo(0.125, 14);
    expect(sum(cut.panels.areas)).toBeCloseTo(1.75, 13);
    expect(geometryWarnings(cut, [])).toEqual([]);
  });

  it.each([2, 3])('are exact where a plane runs into another at an angle, in %i dimensions', (dimension) => {
    const planes = [levelSetOf((_, y) => y - 0.31), levelSetOf((x, y) => x - 0.23 - 0.5 * y)];
    const [body, between] = cutCells(planes, boxOf([7, 9, 4].slice(0, dimension)));
    expect(sum(body.panels.areas)).toBeCloseTo(1, 7);
    expect(sum(between.panels.areas)).toBeCloseTo(0.69 * Math.hypot(1, 0.5), 7);
    expect(volumeInside(body, 1)).toBeCloseTo(0.69 * (0.23 + 0.25 * 1.31), 7);
  });

  it.each([0, 1e-9, 0.004])('keep a film of thickness %d on a body only if it is more than rounding', (thickness) => {
    const shapes = [0, thickness].map((growth) => levelSetOf(ball([0.48, 0.51], 0.3 + growth)));
    const [body, between] = cutCells(shapes, boxOf([24, 24]));
    expect(volumeInside(body, 1)).toBeCloseTo(0.6 * Math.PI * thickness, 3);
    expect(between.panels.areas.length > 0).toBe(thickness > 1e-6);
  });

  it('measure a tiny corner on either side', () => {
    for (const sign of [1, -1]) {
      const { pieces } = cutBy(
        levelSetOf((x, y, z) => sign * (x + y + z - 2e-4)),
        boxOf([1, 1, 1]),
      );
      expect(Math.min(...pieces.volumes) / (8e-12 / 6)).toBeCloseTo(1, 2);
    }
  });

  it('give each side of a thin plate its own piece, and say where it is', () => {
    const cut = cutBy(
      levelSetOf((x) => Math.abs(x - 0.55) - 0.02),
      boxOf([10]),
    );
    expect([...cut.pieces.sides]).toEqual([0, 1, 1]);
    expect([...cut.panels.normals].filter(Boolean).sort()).toEqual([-1, 1]);
    expect(geometryWarnings(cut, [])).toEqual([expect.stringContaining('near (0.55)')]);
  });

  it('close a shape that is not periodic at the seam', () => {
    for (const isDistance of [false, true]) {
      const cut = cutBy(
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
      const cut = cutBy(
        levelSetOf((x, y, z) => forms[form](drop(x, y, z), 1 / n)),
        boxOf(Array(dimension).fill(n)),
      );
      expect(volumeInside(cut) * n ** dimension).toBeGreaterThan(dimension === 2 ? 2.9 : 3.6);
    }
  });

  it('takes values in proportion to the surface', () => {
    for (const isDistance of [false, true]) {
      const levelSet = levelSetOf(ball([0.5, 0.5], 0.3), isDistance);
      const { panels } = cutBy(levelSet, boxOf([512, 512]));
      expect(levelSet.calls - (isDistance ? 0 : 128 ** 2)).toBeLessThan(50 * panels.areas.length);
    }
  });

  it('warns once of what passes between the nodes', () => {
    for (const isDistance of [false, true]) {
      const cut = cutBy(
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
      cutBy(
        levelSetOf((x) => Math.sqrt(x - 0.5) - 0.3),
        boxOf([16, 16]),
      ),
    ).toThrow(/^shape: is NaN at \(0, 0\)/);
  });
});
