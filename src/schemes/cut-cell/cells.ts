/** The fields that the box's own stencil needs, each cell taking the material of its own unknown. */
import { cellLattice } from '../../problem/grid.ts';
import { checkSamples, type Rule, sample, type Samples } from '../../problem/sample.ts';
import type { Layout } from './faces.ts';
import { type FieldOf, RegionPoints } from './materials.ts';

export type { FieldOf };

/** Gives a field at each cell's centre, checked. Cells in solids, and on a side without the field, hold anything. */
export type CellSampler = (fieldOf: FieldOf, rule: Rule, time?: number) => Samples;

/** 1 in the problem's solids, and in the cells that lie wholly in a body. Undefined if there is neither. */
export function solidCells({ cut, materials }: Layout): Uint8Array | undefined {
  if (materials.every(Boolean)) return cut.blocked;
  const { sides, blocked } = cut;
  const solid = new Uint8Array(sides.length);
  for (let cell = 0; cell < solid.length; cell++) solid[cell] = !materials[sides[cell]] || blocked?.[cell] ? 1 : 0;
  for (const cell of cut.pieces.cells) solid[cell] = 0;
  return solid.includes(1) ? solid : undefined;
}

export function cellSampler(
  { grid, cut, materials, numbering }: Omit<Layout, 'faces'>,
  solid: Uint8Array | undefined,
): CellSampler {
  const lattice = cellLattice(grid);
  const { sides, pieces } = cut;
  // A cut cell's centre may be on the surface, or in a body. The centroid stands in for one that is in a body.
  const own = numbering.regions.filter((region, row) => region >= 0 && numbering.unknowns[row] < grid.cellCount);
  const offsets = Array.from({ length: 3 * own.length }, (_, at) => {
    const piece = own[Math.floor(at / 3)];
    return pieces.central[piece] ? 0 : pieces.centroids[3 * piece + (at % 3)];
  });
  const ownPoints = new RegionPoints(cut, grid, own, offsets);

  return (fieldOf, rule, time = 0) => {
    const fields = materials.map((_, side) => fieldOf(side));
    const [first, ...others] = fields.flatMap((field) =>
      field ? (field.kind === 'constant' ? field.value : NaN) : [],
    );
    if (Number.isFinite(first) && others.every((value) => value === first)) return first;
    const merged = new Float64Array(grid.cellCount);
    const ownValues = ownPoints.sample(fieldOf, rule, time);
    let samples: Samples = NaN;
    fields.forEach((field, side) => {
      if (!field) return;
      if (field !== fields[side - 1]) samples = sample(field, lattice, time);
      copySide(samples, sides, side, merged);
    });
    own.forEach((piece, point) => (merged[pieces.cells[piece]] = ownValues[point]));
    fields.forEach((field, side) => {
      if (!field || field.kind === 'constant') return;
      const skip = new Uint8Array(sides.length);
      for (let cell = 0; cell < skip.length; cell++) skip[cell] = (sides[cell] ^ side) | (solid ? solid[cell] : 0);
      checkSamples(field.name, merged, rule, lattice, skip);
    });
    return merged;
  };
}

function copySide(samples: Samples, sides: Uint8Array, side: number, merged: Float64Array): void {
  for (let cell = 0; cell < merged.length; cell++) {
    if (sides[cell] === side) merged[cell] = typeof samples === 'number' ? samples : samples[cell];
  }
}
