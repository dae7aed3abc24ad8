import type { LevelSet } from '../../geometry/level-set.ts';
import {
  drawFrame,
  drawNoValues,
  drawOutline,
  drawVerticalAxis,
  horizontalAxis,
  verticalAxis,
  verticalAxisWidth,
} from './axes.ts';
import { colourAt } from './colours.ts';
import type { Box, Colour, Point, Raster } from './raster.ts';
import { finiteRange, fractionOf } from './scale.ts';
import type { Section } from './section.ts';
import { cellOnSide, contour, sampleSides, type Sides } from './sides.ts';
import { INK } from './text.ts';

/** In pixels. A box more slender than the longest side to the shortest is stretched. */
const LONGEST = { width: 1024, height: 768 };
const SHORTEST = 160;
const BAR = { gap: 40, width: 32, shortest: 320 };
const OUTLINE = { line: 2, casing: 4.5 };

const WHITE: Colour = [255, 255, 255];

/** A dark line in a white casing shows against every colour of the map. */
function drawSurface(raster: Raster, box: Box, pixels: Sides): void {
  const inImage = ([x, y]: Point): Point => [box.left + x, box.top + box.height - y];
  const segments = contour(pixels).map((segment) => segment.map(inImage));
  raster.stroke(segments, OUTLINE.casing, WHITE);
  raster.stroke(segments, OUTLINE.line, INK);
  drawOutline(raster, box);
}

/** A plane in flat cells of colour, with a colour bar. The cells that `shape` cuts are coloured side by side. */
export function drawHeatMap(section: Section, label: string, title: string, shape?: LevelSet): Raster {
  const { axes, values } = section;
  const [across, up] = axes;
  const aspect = (across.high - across.low) / (up.high - up.low);
  const width = Math.round(Math.max(SHORTEST, Math.min(LONGEST.width, LONGEST.height * aspect)));
  const height = Math.round(Math.max(SHORTEST, Math.min(LONGEST.height, LONGEST.width / aspect)));
  const range = finiteRange(values);
  const barHeight = Math.max(height, BAR.shortest);
  const barAxis = verticalAxis(label, range, barHeight);
  const horizontal = horizontalAxis(across.name, across, width);
  const vertical = verticalAxis(up.name, up, height);
  const { raster, box } = drawFrame(
    { width, height, title, horizontal, vertical },
    { width: BAR.gap + BAR.width + verticalAxisWidth(barAxis), height: barHeight },
  );

  const pixels = shape && sampleSides(shape, section, width, height);
  const cells = shape && sampleSides(shape, section, across.cells, up.cells);
  const cellAt = (x: number, y: number): number => {
    if (!pixels || !cells) return Math.floor(x * across.cells) + across.cells * Math.floor(y * up.cells);
    const inside = pixels.values[Math.floor(x * width) + width * Math.floor(y * height)] < 0;
    return cellOnSide(cells, [x * across.cells, y * up.cells], inside);
  };
  raster.shade(box, (x, y) => colourAt(range ? fractionOf(values[cellAt(x, y)], range) : NaN));
  if (pixels) drawSurface(raster, box, pixels);
  if (!range) drawNoValues(raster, box);

  const top = box.top - Math.round((barHeight - height) / 2);
  const bar = { left: box.left + width + BAR.gap, top, width: BAR.width, height: barHeight };
  raster.shade(bar, (_, y) => colourAt(!range ? NaN : range.low === range.high ? 0.5 : y));
  drawOutline(raster, bar);
  drawVerticalAxis(raster, bar, barAxis, 'right');
  return raster;
}
