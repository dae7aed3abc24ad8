/** −β∇u at the faces, from a wide solution. */
import type { Stream } from '../gpu/stream.ts';
import { product } from '../multigrid/shape.ts';
import { sideNames } from '../problem/grid.ts';
import type { BoxMatrix } from './box-matrix.ts';
import { download, type Download } from './transfer.ts';
import type { Report } from './types.ts';

/** A solution of a system whose source is held over 2^sourceExponent. */
export interface HeldSolution {
  readonly x: GPUBuffer;
  readonly sourceExponent: number;
}

/** The faces normal to an axis: all of them, or with `step` = the cell count only those on the two sides. */
function facesDownload(
  stream: Stream,
  matrix: BoxMatrix,
  solution: HeldSolution,
  axis: number,
  step: number,
): Download {
  const { x, sourceExponent } = solution;
  const { cells, spacing } = matrix.grid;
  const counts = cells.with(axis, cells[axis] / step + 1);
  const walls = [0, 1].map((end) => matrix.walls.find((wall) => wall.direction === 2 * axis + end));
  const [lowWall, highWall] = walls.map((wall) => wall?.buffer ?? null);
  const strides = walls.map((wall) => wall?.stride ?? 0);
  const inflowFactors = walls.map((wall) => wall?.inflowFactor(sourceExponent) ?? 0);
  return {
    count: product(counts),
    factor: 2 ** sourceExponent * spacing[axis],
    record(output, range) {
      const params = { ...range, counts, axis, step, strides, inflowFactors };
      const resources = { params, x, lowWall, highWall, output };
      stream.dispatch('elliptic/flux', matrix.wide({ resources, invocations: range.count, bytes: 24 * range.count }));
    },
  };
}

function axesOf(matrix: BoxMatrix): number[] {
  return [0, 1, 2].slice(0, matrix.grid.dimension);
}

export function readFaceFluxes(stream: Stream, matrix: BoxMatrix, solution: HeldSolution): Promise<Float64Array[]> {
  return download(
    stream,
    axesOf(matrix).map((axis) => facesDownload(stream, matrix, solution, axis, 1)),
  );
}

/** For each axis, the faces on its two sides: as a lattice with two faces along that axis. */
export function readSideFluxes(stream: Stream, matrix: BoxMatrix, solution: HeldSolution): Promise<Float64Array[]> {
  const { cells } = matrix.grid;
  return download(
    stream,
    axesOf(matrix).map((axis) => facesDownload(stream, matrix, solution, axis, cells[axis])),
  );
}

/** Sums what `readSideFluxes` gives, outwards. */
export function totalFluxes({ grid }: BoxMatrix, sideFluxes: readonly Float64Array[]): Report['fluxes'] {
  const totals = sideFluxes.flatMap((faces, axis) => {
    const stride = product(grid.cells.slice(0, axis));
    const area = product(grid.spacing.with(axis, 1));
    const sums = [0, 0];
    for (let face = 0; face < faces.length; face++) sums[Math.floor(face / stride) % 2] += faces[face];
    return [0 - sums[0] * area, sums[1] * area];
  });
  return Object.fromEntries(totals.map((total, side) => [sideNames[side], total]));
}
