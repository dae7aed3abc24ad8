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
import { cellOnSide, contour, sampleLevelSet, type LevelSetSamples } from './sides.ts';
import { INK } from './text.ts';

/** In pixels. A domain too slender to keep its proportions within these limits is stretched. */
const LONGEST = { width: 1024, height: 768 };
const SHORTEST = 160;
const BAR = { gap: 40, width: 32, shortest: 320 };
const OUTLINE = { line: 2, casing: 4.5, patch: 1 };

const WHITE: Colour = [255, 255, 255];

/** A dark line in a white casing shows against every colour of the map. */
function drawSurface(raster: Raster, box: Box, pixels: LevelSetSamples): void {
  const inImage = ([x, y]: Point): Point => [box.left + x, box.top + box.height - y];
  const segments = contour(pixels).map((segment) => segment.map(inImage));
  raster.stroke(segments, OUTLINE.casing, WHITE);
  raster.stroke(segments, OUTLINE.line, INK);
  drawOutline(raster, box);
}

/** The pixels of a patch, within those of the whole plane. */
function frameOf(patch: Section, { axes }: Section, box: Box): Box {
  const [[left, right], [bottom, top]] = [box.width, box.height].map((size, axis) => {
    const { low, high } = patch.axes[axis];
    return [low, high].map((end) => Math.round(size * Math.max(0, Math.min(1, fractionOf(end, axes[axis])))));
  });
  return { left: box.left + left, top: box.top + box.height - top, width: right - left, height: top - bottom };
}

function borderOf({ left, top, width, height }: Box): Point[] {
  const corners = [0, 1, 3, 2, 0];
  return corners.map((corner) => [left + (corner & 1) * width - 0.5, top + (corner >> 1) * height - 0.5]);
}

function extremesOf(sections: readonly Section[]): Float64Array {
  const ranges = sections.flatMap(({ values }) => finiteRange(values) ?? []);
  return Float64Array.from(ranges.flatMap(({ low, high }) => [low, high]));
}

/** A plane in flat cells of colour, with a colour bar. A cell that `shape` cuts gets one colour on each side. */
export function drawHeatMap(
  section: Section,
  label: string,
  title: string,
  shape?: LevelSet,
  patches: readonly Section[] = [],
): Raster {
  const { axes } = section;
  const [across, up] = axes;
  const aspect = (across.high - across.low) / (up.high - up.low);
  const width = Math.round(Math.max(SHORTEST, Math.min(LONGEST.width, LONGEST.height * aspect)));
  const height = Math.round(Math.max(SHORTEST, Math.min(LONGEST.height, LONGEST.width / aspect)));
  const range = finiteRange(patches.length === 0 ? section.values : extremesOf([section, ...patches]));
  const barHeight = Math.max(height, BAR.shortest);
  const barAxis = verticalAxis(label, range, barHeight);
  const horizontal = horizontalAxis(across.name, across, width);
  const vertical = verticalAxis(up.name, up, height);
  const { raster, box } = drawFrame(
    { width, height, title, horizontal, vertical },
    { width: BAR.gap + BAR.width + verticalAxisWidth(barAxis), height: barHeight },
  );

  const pixels = shape && sampleLevelSet(shape, section, width, height);
  const drawn = pixels?.values.map(() => NaN);
  const frames = patches.map((patch) => frameOf(patch, section, box));
  [section, ...patches].forEach((part, index) => {
    const frame = frames[index - 1] ?? box;
    const [columns, rows] = part.axes.map(({ cells }) => cells);
    const cells = shape && sampleLevelSet(shape, part, columns, rows);
    const [left, bottom] = [frame.left - box.left, box.top + height - frame.top - frame.height];
    const valueAt = (x: number, y: number): number => {
      if (!pixels || !cells || !drawn) return part.values[Math.floor(x * columns) + columns * Math.floor(y * rows)];
      const pixel = left + Math.floor(x * frame.width) + width * (bottom + Math.floor(y * frame.height));
      const inside = pixels.values[pixel] < 0;
      const cell = cellOnSide(cells, [x * columns, y * rows], inside);
      // A patch with no cell on the pixel's side leaves the pixel as a coarser level drew it.
      if (index === 0 || cells.values[cell] < 0 === inside) drawn[pixel] = part.values[cell];
      return drawn[pixel];
    };
    raster.shade(frame, (x, y) => colourAt(range ? fractionOf(valueAt(x, y), range) : NaN));
  });
  raster.stroke(frames.map(borderOf), OUTLINE.patch, WHITE);
  if (pixels) drawSurface(raster, box, pixels);
  if (!range) drawNoValues(raster, box);

  const top = box.top - Math.round((barHeight - height) / 2);
  const bar = { left: box.left + width + BAR.gap, top, width: BAR.width, height: barHeight };
  raster.shade(bar, (_, y) => colourAt(!range ? NaN : range.low === range.high ? 0.5 : y));
  drawOutline(raster, bar);
  drawVerticalAxis(raster, bar, barAxis, 'right');
  return raster;
}
