import type { Colour } from './raster.ts';

export const MISSING: Colour = [200, 200, 200];

/** Chroma and hue in degrees at even steps: violet, blue, teal, green, yellow. They stay within sRGB. */
const CHROMAS = [0.125, 0.125, 0.095, 0.095, 0.135, 0.175, 0.175];
const HUES = [312, 278, 243, 200, 164, 133, 102];
const [DARKEST, LIGHTEST] = [0.28, 0.93];
const LEVELS = 512;

/** Lightness rises evenly in the Oklab colour space, so that the order survives grey print and colour blindness. */
const palette = /* @__PURE__ */ Array.from({ length: LEVELS }, (_, level) => {
  const fraction = level / (LEVELS - 1);
  const chroma = interpolate(CHROMAS, fraction);
  const hue = (interpolate(HUES, fraction) * Math.PI) / 180;
  return fromOklab(DARKEST + (LIGHTEST - DARKEST) * fraction, chroma * Math.cos(hue), chroma * Math.sin(hue));
});

/** The colour at a fraction of the range. Beyond the range it is that of the nearer end. */
export function colourAt(fraction: number): Colour {
  if (Number.isNaN(fraction)) return MISSING;
  return palette[Math.round(Math.max(0, Math.min(1, fraction)) * (LEVELS - 1))];
}

function interpolate(stops: readonly number[], fraction: number): number {
  const position = fraction * (stops.length - 1);
  const below = Math.min(Math.floor(position), stops.length - 2);
  return stops[below] + (position - below) * (stops[below + 1] - stops[below]);
}

function fromOklab(lightness: number, a: number, b: number): Colour {
  const long = (lightness + 0.39634 * a + 0.2158 * b) ** 3;
  const medium = (lightness - 0.10556 * a - 0.06385 * b) ** 3;
  const short = (lightness - 0.08948 * a - 1.29149 * b) ** 3;
  return [
    toSrgb(4.07674 * long - 3.30771 * medium + 0.23097 * short),
    toSrgb(-1.26844 * long + 2.60976 * medium - 0.34132 * short),
    toSrgb(-0.0042 * long - 0.70342 * medium + 1.70761 * short),
  ];
}

function toSrgb(linear: number): number {
  const encoded = linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
  return Math.round(255 * Math.max(0, Math.min(1, encoded)));
}
