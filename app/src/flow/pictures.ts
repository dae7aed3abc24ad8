/** Colours a simulation's fields, with a pixel for each cell. */
import type { Range } from '../../../src/io/figure/scale.ts';
import { paletteBytes, type PaletteName } from '../render/palettes.ts';

export type Quantity = 'dye' | 'vorticity' | 'divergence';

/** The ranges are fixed, so that a colour means the same under both pressure methods. */
export const scales: Record<Quantity, { label: string; range: Range; palette: PaletteName }> = {
  dye: { label: 'dye', range: { low: 0, high: 1 }, palette: 'Viridis' },
  vorticity: { label: 'ω', range: { low: -20, high: 20 }, palette: 'Blue–red' },
  divergence: { label: 'log₁₀|∇·u|', range: { low: -6, high: 0 }, palette: 'Inferno' },
};

const SOLID = new Uint32Array(Uint8Array.of(158, 163, 173, 255).buffer)[0];
const lookups = new Map(
  Object.values(scales).map(({ palette }) => [palette, new Uint32Array(paletteBytes(palette).buffer)]),
);

export function paint(quantity: Quantity, values: Float32Array, solid: Float32Array, columns: number): ImageData {
  const { range, palette } = scales[quantity];
  const colours = lookups.get(palette)!;
  const rows = values.length / columns;
  const image = new ImageData(columns, rows);
  const pixels = new Uint32Array(image.data.buffer);
  values.forEach((value, cell) => {
    const fraction = Math.max(0, Math.min(1, (value - range.low) / (range.high - range.low)));
    const fromTop = rows - 1 - Math.floor(cell / columns);
    pixels[(cell % columns) + columns * fromTop] = solid[cell] ? SOLID : colours[Math.round(255 * fraction)];
  });
  return image;
}

/** ∂v/∂x − ∂u/∂y at the cell centres, from velocities on the faces, in a box of height 1. */
export function vorticityOf(u: Float32Array, v: Float32Array, [nx, ny]: readonly number[]): Float32Array {
  const uAt = (i: number, j: number) => (u[i + (nx + 1) * j] + u[i + 1 + (nx + 1) * j]) / 2;
  const vAt = (i: number, j: number) => (v[i + nx * j] + v[i + nx * (j + 1)]) / 2;
  return new Float32Array(nx * ny).map((_, cell) => {
    const [i, j] = [cell % nx, Math.floor(cell / nx)];
    const [left, right] = [Math.max(0, i - 1), Math.min(nx - 1, i + 1)];
    const [below, above] = [Math.max(0, j - 1), Math.min(ny - 1, j + 1)];
    return ny * ((vAt(right, j) - vAt(left, j)) / (right - left) - (uAt(i, above) - uAt(i, below)) / (above - below));
  });
}
