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
import type { Raster } from './raster.ts';
import { finiteRange, fractionOf } from './scale.ts';
import type { Section } from './section.ts';

/** In pixels. A box more slender than the longest side to the shortest is stretched. */
const LONGEST = { width: 1024, height: 768 };
const SHORTEST = 160;
const BAR = { gap: 40, width: 32, shortest: 320 };

/** A plane in flat cells of colour, with a colour bar. */
export function drawHeatMap({ axes: [across, up], values }: Section, label: string, title: string): Raster {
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

  raster.shade(box, (x, y) => {
    const value = values[Math.floor(x * across.cells) + across.cells * Math.floor(y * up.cells)];
    return colourAt(range ? fractionOf(value, range) : NaN);
  });
  if (!range) drawNoValues(raster, box);

  const top = box.top - Math.round((barHeight - height) / 2);
  const bar = { left: box.left + width + BAR.gap, top, width: BAR.width, height: barHeight };
  raster.shade(bar, (_, y) => colourAt(!range ? NaN : range.low === range.high ? 0.5 : y));
  drawOutline(raster, bar);
  drawVerticalAxis(raster, bar, barAxis, 'right');
  return raster;
}
