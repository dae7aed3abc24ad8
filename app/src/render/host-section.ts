/** Draws a section with no WebGPU: each cell in one colour, and the surface outlined. */
import type { Triple } from '../../../src/problem/checked.ts';
import { paletteBytes } from './palettes.ts';
import { pictureSize, type Picture, type Shot } from './renderer.ts';

export interface HostScene {
  cells: Triple;
  values: Float64Array;
  /** Those of `markCells`, negative inside the surface. */
  marks: Int32Array;
}

/** As in picture.wgsl. */
const SOLID_COLOUR = [158, 163, 173, 255];
const LINE_COLOUR = [255, 255, 255, 255];

function findCells(cells: Triple, { rays, ...shot }: Shot, width: number, shown: Uint32Array): void {
  const height = shown.length / width;
  for (let pixel = 0; pixel < shown.length; pixel++) {
    const across = (((pixel % width) + 0.5) * shot.width) / width;
    const down = ((Math.floor(pixel / width) + 0.5) * shot.height) / height;
    for (let axis = 2; axis >= 0; axis--) {
      const place = rays.origin[axis] + across * rays.across[axis] + down * rays.down[axis];
      shown[pixel] = shown[pixel] * cells[axis] + Math.max(0, Math.min(cells[axis] - 1, Math.floor(place)));
    }
  }
}

/** `density` is the number of pixels for each unit of the shot's size. */
export function drawSection({ cells, values, marks }: HostScene, shot: Shot, density: number): Picture {
  const { width, height } = pictureSize(shot, density);
  const count = width * height;
  const data = new ArrayBuffer(8 * count);
  const [colours, shown] = [new Uint32Array(data, 0, count), new Uint32Array(data, 4 * count)];
  findCells(cells, shot, width, shown);

  const palette = new Uint32Array(paletteBytes(shot.palette).buffer);
  const [solid, line] = new Uint32Array(Uint8Array.from([...SOLID_COLOUR, ...LINE_COLOUR]).buffer);
  const { low, high } = shot.range;
  const reach = Math.ceil(density);
  const isInside = (pixel: number): boolean => marks[shown[pixel]] < 0;
  const isOnSurface = (pixel: number): boolean =>
    (pixel % width >= reach && isInside(pixel) !== isInside(pixel - reach)) ||
    (pixel >= reach * width && isInside(pixel) !== isInside(pixel - reach * width));
  for (let pixel = 0; pixel < count; pixel++) {
    const fraction = Math.max(0, Math.min(1, (values[shown[pixel]] - low) / (high - low)));
    if (shot.showsSurface && isOnSurface(pixel)) colours[pixel] = line;
    else colours[pixel] = Number.isNaN(fraction) ? solid : palette[Math.round(255 * fraction)];
  }
  return { width, height, data };
}
