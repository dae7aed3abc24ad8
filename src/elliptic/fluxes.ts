/** −β∇u at the faces of the box's stencil, from the solution. */
import type { Stream } from '../gpu/stream.ts';
import { product } from '../multigrid/shape.ts';
import type { Grid } from '../problem/checked.ts';
import { sideNames } from '../problem/grid.ts';
import type { Assembly } from './assembly.ts';
import { operandsOf } from './run.ts';
import { download, type Download } from './transfer.ts';
import type { Report } from './types.ts';

/** The faces normal to an axis: all of them, or with `step` = the cell count only those on the two sides. */
function facesDownload(stream: Stream, assembly: Assembly, axis: number, step: number): Download {
  const { box, loader } = assembly;
  const { cells, spacing } = box.grid;
  const counts = cells.with(axis, cells[axis] / step + 1);
  const walls = [0, 1].map((end) => box.walls.find((wall) => wall.direction === 2 * axis + end));
  const [lowWall, highWall] = walls.map((wall) => wall?.buffer ?? null);
  const strides = walls.map((wall) => wall?.stride ?? 0);
  const inflowFactors = walls.map((wall) => wall?.inflowFactor(loader.sourceExponent) ?? 0);
  return {
    count: product(counts),
    factor: 2 ** loader.sourceExponent * spacing[axis],
    record(output, range) {
      const params = { ...range, counts, axis, step, strides, inflowFactors };
      const resources = { params, x: operandsOf(assembly).x, lowWall, highWall, output };
      stream.dispatch('elliptic/flux', box.wide({ resources, invocations: range.count, bytes: 24 * range.count }));
    },
  };
}

export function readFaceFluxes(stream: Stream, assembly: Assembly): Promise<Float64Array[]> {
  const axes = [0, 1, 2].slice(0, assembly.box.grid.dimension);
  return download(
    stream,
    axes.map((axis) => facesDownload(stream, assembly, axis, 1)),
  );
}

/** For each axis, the faces on its two sides: as a lattice with two faces along that axis. */
export function readSideFluxes(stream: Stream, assembly: Assembly): Promise<Float64Array[]> {
  const { cells, dimension } = assembly.box.grid;
  return download(
    stream,
    cells.slice(0, dimension).map((count, axis) => facesDownload(stream, assembly, axis, count)),
  );
}

/** Sums what `readSideFluxes` gives, outwards. */
export function totalFluxes(grid: Grid, sideFluxes: readonly Float64Array[]): Report['fluxes'] {
  const totals = sideFluxes.flatMap((faces, axis) => {
    const stride = product(grid.cells.slice(0, axis));
    const area = product(grid.spacing.with(axis, 1));
    const sums = [0, 0];
    for (let face = 0; face < faces.length; face++) sums[Math.floor(face / stride) % 2] += faces[face];
    return [0 - sums[0] * area, sums[1] * area];
  });
  return Object.fromEntries(totals.map((total, side) => [sideNames[side], total]));
}
