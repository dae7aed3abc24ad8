import { interpolateCividis, interpolateInferno, interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import type { Range } from '../../../src/io/figure/scale.ts';

/** Each gives a CSS colour for a fraction of the range. */
export const palettes = {
  Viridis: interpolateViridis,
  Inferno: interpolateInferno,
  Cividis: interpolateCividis,
  'Blue–red': (fraction: number) => interpolateRdBu(1 - fraction),
};

export type PaletteName = keyof typeof palettes;

/** The diverging map keeps zero at its pale middle. */
export function rangeFor(palette: PaletteName, range: Range): Range {
  const reach = Math.max(-range.low, range.high);
  return palette === 'Blue–red' ? { low: -reach, high: reach } : range;
}

/** 256 colours, as red, green, blue and alpha bytes. */
export function paletteBytes(palette: PaletteName): Uint8Array<ArrayBuffer> {
  const channelsOf = (colour: string): number[] =>
    colour.startsWith('#')
      ? colour.match(/\w\w/g)!.map((pair) => parseInt(pair, 16))
      : colour.match(/\d+/g)!.map(Number);
  const colours = Array.from({ length: 256 }, (_, level) => [...channelsOf(palettes[palette](level / 255)), 255]);
  return Uint8Array.from(colours.flat());
}
