/** −β∇u + bu through the faces of the grid and into a body, from the solution. */
import type { Stream } from '../gpu/stream.ts';
import { isWide } from '../gpu/vectors.ts';
import { product } from '../multigrid/shape.ts';
import type { Grid } from '../problem/checked.ts';
import { sideNames } from '../problem/grid.ts';
import type { SideName } from '../problem/types.ts';
import type { Assembly } from './assembly.ts';
import type { Box } from './box-matrix.ts';
import type { Part } from './solution.ts';
import { mapReadout, together, type Download, type Readout } from './transfer.ts';

/**
 * For each axis, the flux through the faces normal to it. With `sidesOnly` those are the faces on its two sides, as a
 * lattice two faces long; and for each body a further array has what enters it through each of its panels.
 */
export type FluxesOf = (part: Part, sidesOnly: boolean) => Readout<Float64Array[]>;

export type FluxTotals = Partial<Record<SideName | 'body', number>>;

/**
 * The places of a cell's face 2·axis + end in the array of its axis. A face on a periodic side has two. With `sidesOnly`,
 * a face within the box has none.
 */
export function faceIndices(
  { grid: { cells }, periodic }: Pick<Box, 'grid' | 'periodic'>,
  cell: number,
  direction: number,
  sidesOnly = false,
): number[] {
  const axis = direction >> 1;
  const [stride, count] = [axis > 1 ? cells[0] * cells[1] : axis > 0 ? cells[0] : 1, cells[axis]];
  const place = (Math.floor(cell / stride) % count) + (direction & 1);
  const onSide = place === 0 || place === count;
  if (sidesOnly && !onSide) return [];
  const [step, line] = [sidesOnly ? count : 1, Math.floor(cell / (stride * count))];
  const places = onSide && periodic[axis] ? [0, count] : [place];
  return places.map((along) => (cell % stride) + stride * (along / step + (count / step + 1) * line));
}

function facesDownload(stream: Stream, { box }: Assembly, part: Part, axis: number, step: number): Download {
  const { cells, spacing } = box.grid;
  const counts = cells.with(axis, cells[axis] / step + 1);
  const walls = [0, 1].map((end) => box.walls.find((wall) => wall.direction === 2 * axis + end));
  const [lowWall, highWall] = walls.map((wall) => wall?.buffer ?? null);
  const strides = walls.map((wall) => wall?.stride ?? 0);
  const factors = walls.flatMap((wall) => (wall && part.time !== null ? wall.outflowFactors(part.exponent) : [0, 0]));
  const fixed = { counts, axis, step, strides, factors, isWide: isWide(part.vector, box.operator.vectorLength) };
  return {
    count: product(counts),
    factor: 2 ** (part.exponent + box.coefficients.exponent) * spacing[axis],
    record(output, range) {
      const resources = { params: { ...range, ...fixed }, x: part.vector, lowWall, highWall, output };
      stream.dispatch('operator/flux', box.wide({ resources, invocations: range.count, bytes: 24 * range.count }));
    },
  };
}

export function fluxesOn(stream: Stream, assembly: Assembly): FluxesOf {
  const { band, box } = assembly;
  const counts = box.grid.cells.slice(0, box.grid.dimension);
  return (part, sidesOnly) => {
    const downloads = counts.map((count, axis) => facesDownload(stream, assembly, part, axis, sidesOnly ? count : 1));
    const ofBox: Readout<Float64Array[]> = { downloads, result: (faces) => faces };
    if (!band) return ofBox;
    return mapReadout(
      together([ofBox, band.valuesOf(part, sidesOnly && !box.periodic.includes(true))]),
      ([faces, values]) => band.fluxes(faces, values, sidesOnly),
    );
  };
}

/** Sums the fluxes on the sides and the body, outwards; or with `Math.abs`, what passes through each either way. */
export function totalFluxes(
  grid: Grid,
  sideFluxes: readonly Float64Array[],
  termOf = (outflow: number): number => outflow,
): FluxTotals {
  const totals = sideFluxes.slice(0, grid.dimension).flatMap((faces, axis) => {
    const stride = product(grid.cells.slice(0, axis));
    const area = product(grid.spacing.with(axis, 1));
    const sums = [0, 0];
    for (let face = 0; face < faces.length; face++) {
      const end = Math.floor(face / stride) % 2;
      sums[end] += termOf(end ? faces[face] : -faces[face]);
    }
    return sums.map((sum) => sum * area);
  });
  const bodies = sideFluxes
    .slice(grid.dimension)
    .map((panels) => panels.reduce((sum, outflow) => sum + termOf(outflow), 0));
  return {
    ...Object.fromEntries(totals.map((total, side) => [sideNames[side], total])),
    ...(bodies.length > 0 && { body: bodies.reduce((sum, total) => sum + total) }),
  };
}
