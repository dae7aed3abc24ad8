import type { LevelSet } from '../../geometry/level-set.ts';
import { drawFrame, drawNoValues, horizontalAxis, verticalAxis } from './axes.ts';
import { colourAt, MISSING } from './colours.ts';
import type { Box, Colour, Point, Raster } from './raster.ts';
import { finiteRange, fractionOf, type Range } from './scale.ts';
import type { Section } from './section.ts';
import { sampleLevelSet, type LevelSetSamples, zeroBetween } from './sides.ts';
import { INK } from './text.ts';

/** In pixels. */
const SIZE = { width: 1024, height: 600 };
const CURVE = 3.5;
const MARKER = 10;
const DASH = { width: 2, length: 8, period: 15 };

const MOST_MARKERS = 64;
const PADDING = 0.05;
const GUIDE: Colour = [232, 234, 238];

/** A curve through the cell centres. It breaks at cells without a finite value, which are grey, and at `shape`. */
export function drawLinePlot(section: Section, label: string, title: string, shape?: LevelSet): Raster {
  const { axes, values } = section;
  const [along] = axes;
  const range = padded(finiteRange(values));
  const vertical = verticalAxis(label, range, SIZE.height);
  const horizontal = horizontalAxis(along.name, along, SIZE.width);
  const { raster, box } = drawFrame({ ...SIZE, title, horizontal, vertical });

  for (const { at } of vertical.ticks) {
    raster.fill({ ...box, top: box.top + Math.round((1 - at) * (box.height - 1)), height: 1 }, GUIDE);
  }
  for (let column = 0; column < box.width; column++) {
    const value = values[Math.floor(((column + 0.5) / box.width) * values.length)];
    if (!Number.isFinite(value)) raster.fill({ ...box, left: box.left + column, width: 1 }, MISSING);
  }
  if (shape) markSurface(raster, box, sampleLevelSet(shape, section, box.width));
  if (!range) {
    drawNoValues(raster, box);
    return raster;
  }
  const paths = trace(values, range, box, shape && sampleLevelSet(shape, section, values.length));
  const marked = values.length <= MOST_MARKERS ? paths.flat().map((point) => [point]) : [];
  raster.stroke(paths, CURVE, colourAt(0.3));
  raster.stroke(marked, MARKER, colourAt(0.3));
  return raster;
}

/** A dashed upright line wherever the level set changes sign. */
function markSurface(raster: Raster, box: Box, { values }: LevelSetSamples): void {
  for (let column = 0; column + 1 < values.length; column++) {
    const share = zeroBetween(values[column], values[column + 1]);
    if (share === undefined) continue;
    const left = box.left + Math.round(column + 0.5 + share - DASH.width / 2);
    for (let top = box.top; top < box.top + box.height; top += DASH.period) {
      raster.fill({ left, top, width: DASH.width, height: DASH.length }, INK);
    }
  }
}

function padded(range: Range | undefined): Range | undefined {
  if (!range) return undefined;
  const margin = PADDING * range.high - PADDING * range.low;
  return {
    low: Math.max(range.low - margin, -Number.MAX_VALUE),
    high: Math.min(range.high + margin, Number.MAX_VALUE),
  };
}

/** Where cells outnumber pixels, a column of pixels keeps the extremes of its cells, so that no spike is lost. */
function trace(values: Float64Array, range: Range, box: Box, sides?: LevelSetSamples): Point[][] {
  const groups = Math.min(values.length, box.width);
  const firstCell = (group: number): number => Math.floor((group * values.length) / groups);
  const paths: Point[][] = [[]];
  let wasInside = false;
  for (let group = 0; group < groups; group++) {
    const cells = values.subarray(firstCell(group), firstCell(group + 1));
    const extremes = finiteRange(cells);
    if (!extremes) {
      paths.push([]);
      continue;
    }
    const inOrder = [...new Set([extremes.low, extremes.high].map((value) => cells.indexOf(value)))].sort(
      (a, b) => a - b,
    );
    for (const cell of inOrder) {
      const inside = sides !== undefined && sides.values[firstCell(group) + cell] < 0;
      if (inside !== wasInside) paths.push([]);
      wasInside = inside;
      const x = box.left + (box.width * (firstCell(group) + cell + 0.5)) / values.length;
      paths[paths.length - 1].push([x, box.top + box.height * (1 - fractionOf(cells[cell], range))]);
    }
  }
  return paths;
}
