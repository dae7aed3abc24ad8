import { GLYPHS } from './glyphs.ts';
import type { Colour, Point, Raster } from './raster.ts';

export const INK: Colour = [34, 38, 46];

/** In the font's units. */
const CAPITAL_HEIGHT = 14;
const DIGIT_WIDTH = 8;
const LETTER_GAP = 3.6;
const SPACE_WIDTH = 5.5;
const PEN = 1.6;
const RAISED = { scale: 0.72, baseline: 7.5 };

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹⁻';
const UNRAISED = '0123456789-';

export interface TextStyle {
  /** The height of a capital, in pixels. */
  readonly size: number;
  /** The part of the text that lies on the anchor. */
  readonly align: 'start' | 'middle' | 'end';
  /** Turned to read from bottom to top. */
  readonly upward?: boolean;
}

export function superscript(exponent: number): string {
  return [...String(exponent)].map((character) => SUPERSCRIPTS[UNRAISED.indexOf(character)]).join('');
}

export function textWidth(text: string, size: number): number {
  return (layOut(text).width * size) / CAPITAL_HEIGHT;
}

/** The text, cut short with an ellipsis if it is wider than `width`. */
export function fitText(text: string, size: number, width: number): string {
  // No character is narrower than its gap, which bounds the work for a text of any length.
  const characters = [...text].slice(0, Math.ceil((width * CAPITAL_HEIGHT) / (size * LETTER_GAP * RAISED.scale)) + 2);
  if (textWidth(characters.join(''), size) <= width) return text;
  let kept = 0;
  while (textWidth(`${characters.slice(0, kept + 1).join('')}...`, size) <= width) kept++;
  return `${characters.slice(0, kept).join('')}...`;
}

/** The anchor is level with the middle of the capitals. */
export function drawText(raster: Raster, text: string, [x, y]: Point, { size, align, upward }: TextStyle): void {
  const { paths, width } = layOut(text);
  const scale = size / CAPITAL_HEIGHT;
  const start = { start: 0, middle: width / 2, end: width }[align];
  const place = ([fontX, fontY]: Point): Point => {
    const [along, up] = [(fontX - start) * scale, (fontY - CAPITAL_HEIGHT / 2) * scale];
    return upward ? [x - up, y - along] : [x + along, y - up];
  };
  const placed = paths.map((path) => path.map(place));
  raster.stroke(placed, PEN * scale, INK);
}

function layOut(text: string): { paths: Point[][]; width: number } {
  const paths: Point[][] = [];
  let pen = 0;
  for (const character of text) {
    if (/\s/.test(character)) {
      pen += SPACE_WIDTH;
      continue;
    }
    const unraised = UNRAISED[SUPERSCRIPTS.indexOf(character)];
    const { scale, baseline } = unraised ? RAISED : { scale: 1, baseline: 0 };
    const { strokes, left, width } = glyph(unraised ?? character);
    paths.push(
      ...strokes.map((stroke) => stroke.map(([x, y]): Point => [pen + (x - left) * scale, baseline + y * scale])),
    );
    pen += (width + LETTER_GAP) * scale;
  }
  return { paths, width: Math.max(0, pen - LETTER_GAP) };
}

function glyph(character: string): { strokes: Point[][]; left: number; width: number } {
  const outline = GLYPHS[character];
  if (!outline) return glyph('?');
  const strokes = outline.split('|').map((stroke) => stroke.split(' ').flatMap(pointsOf));
  // Digits share one width, so that numbers line up.
  if (/\d/.test(character)) return { strokes, left: 0, width: DIGIT_WIDTH };
  const xs = strokes.flat().map(([x]) => x);
  return { strokes, left: Math.min(...xs), width: Math.max(...xs) - Math.min(...xs) };
}

function pointsOf(item: string): Point[] {
  const [x, y, ...arc] = item.split(',').map(Number);
  if (arc.length === 0) return [[x, y]];
  const [radiusX, radiusY, from, to] = arc;
  const steps = Math.ceil(Math.abs(to - from) / 15);
  return Array.from({ length: steps + 1 }, (_, step) => {
    const angle = ((from + ((to - from) * step) / steps) * Math.PI) / 180;
    return [x + radiusX * Math.cos(angle), y + radiusY * Math.sin(angle)];
  });
}
