/** The frame of a plot, with its ticks, names and title. Lengths are in pixels. */
import { type Box, Raster } from './raster.ts';
import { makeScale, type Range, type Scale } from './scale.ts';
import { drawText, fitText, INK, textWidth } from './text.ts';

const TICK_TEXT = 16;
const NAME_TEXT = 20;
const TITLE_TEXT = 22;
const RULE = 2;
const TICK_LENGTH = 8;
const TICK_TEXT_OFFSET = 20;
const NAME_GAP = 30;
const TOP_MARGIN = 88;
const BOTTOM_MARGIN = 112;
const EDGE = 40;

export interface Axis extends Scale {
  readonly name: string;
}

export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly title: string;
  readonly horizontal: Axis;
  readonly vertical: Axis;
}

export function verticalAxis(name: string, range: Range | undefined, height: number): Axis {
  return { name, ...makeScale(range, Math.min(9, Math.max(1, height / 60))) };
}

/** With as many ticks as leave room between their numbers. */
export function horizontalAxis(name: string, range: Range, width: number): Axis {
  for (let intervals = 9; ; intervals--) {
    const scale = makeScale(range, intervals);
    const [first, second] = scale.ticks;
    if (intervals === 1 || !second || (second.at - first.at) * width >= widestTick(scale) + 2 * TICK_TEXT) {
      return { name, ...scale };
    }
  }
}

/** The room that a vertical axis takes beside its box, the image's margin included. */
export function verticalAxisWidth(axis: Axis): number {
  return Math.ceil(TICK_TEXT_OFFSET + widestTick(axis) + NAME_GAP + EDGE);
}

/**
 * An image with the frame drawn and its inside left white.
 *
 * @param beside The room to keep on the right. If it is taller than the frame, the frame is centred beside it.
 */
export function drawFrame(frame: Frame, beside = { width: 0, height: 0 }): { raster: Raster; box: Box } {
  const { width, height, horizontal, vertical } = frame;
  const tallest = Math.max(height, beside.height);
  const box = {
    left: verticalAxisWidth(vertical),
    top: TOP_MARGIN + Math.round((tallest - height) / 2),
    width,
    height,
  };
  const right = Math.max(beside.width, Math.ceil(widestTick(horizontal) / 2) + EDGE);
  const raster = new Raster(box.left + width + right, TOP_MARGIN + tallest + BOTTOM_MARGIN);

  drawOutline(raster, box);
  drawHorizontalAxis(raster, box, horizontal);
  drawVerticalAxis(raster, box, vertical, 'left');
  const middle = box.left + width / 2;
  const title = fitText(frame.title, TITLE_TEXT, 2 * Math.min(middle, raster.width - middle) - EDGE);
  drawText(raster, title, [middle, box.top - TOP_MARGIN / 2], { size: TITLE_TEXT, align: 'middle' });
  return { raster, box };
}

/** Just outside the box, so that it hides none of the data. */
export function drawOutline(raster: Raster, { left, top, width, height }: Box): void {
  for (const y of [top - RULE, top + height]) {
    raster.fill({ left: left - RULE, top: y, width: width + 2 * RULE, height: RULE }, INK);
  }
  for (const x of [left - RULE, left + width]) raster.fill({ left: x, top, width: RULE, height }, INK);
}

export function drawVerticalAxis(raster: Raster, box: Box, axis: Axis, side: 'left' | 'right'): void {
  const outside = (distance: number): number =>
    side === 'left' ? box.left - distance : box.left + box.width + distance;
  const widest = widestTick(axis);
  const tickLeft = Math.min(outside(RULE), outside(RULE + TICK_LENGTH));
  const textEnd = outside(side === 'left' ? TICK_TEXT_OFFSET : TICK_TEXT_OFFSET + widest);
  for (const { at, text } of axis.ticks) {
    const top = box.top + ruleOffset(1 - at, box.height);
    raster.fill({ left: tickLeft, top, width: TICK_LENGTH, height: RULE }, INK);
    drawText(raster, text, [textEnd, top + RULE / 2], { size: TICK_TEXT, align: 'end' });
  }
  const name = nameWithNote(axis, raster.height - BOTTOM_MARGIN);
  const anchor = [outside(TICK_TEXT_OFFSET + widest + NAME_GAP), box.top + box.height / 2] as const;
  drawText(raster, name, anchor, { size: NAME_TEXT, align: 'middle', upward: name.length > 1 });
}

function drawHorizontalAxis(raster: Raster, box: Box, axis: Axis): void {
  const bottom = box.top + box.height;
  const numbers = bottom + TICK_TEXT_OFFSET + TICK_TEXT / 2 + 2;
  for (const { at, text } of axis.ticks) {
    const left = box.left + ruleOffset(at, box.width);
    raster.fill({ left, top: bottom + RULE, width: RULE, height: TICK_LENGTH }, INK);
    drawText(raster, text, [left + RULE / 2, numbers], { size: TICK_TEXT, align: 'middle' });
  }
  const anchor = [box.left + box.width / 2, numbers + TICK_TEXT / 2 + NAME_GAP] as const;
  drawText(raster, nameWithNote(axis, raster.width), anchor, { size: NAME_TEXT, align: 'middle' });
}

/** Where a tick's rule starts. Those at the two ends continue the outline. */
function ruleOffset(at: number, length: number): number {
  return Math.round(at * (length + RULE)) - RULE;
}

/** A long name is cut short. The note never is, as the numbers mean nothing without it. */
function nameWithNote({ name, note }: Axis, room: number): string {
  const suffix = note ? `  (${note})` : '';
  return fitText(name, NAME_TEXT, Math.max(room - textWidth(suffix, NAME_TEXT), 3 * NAME_TEXT)) + suffix;
}

function widestTick({ ticks }: Scale): number {
  return Math.max(0, ...ticks.map(({ text }) => textWidth(text, TICK_TEXT)));
}

export function drawNoValues(raster: Raster, { left, top, width, height }: Box): void {
  drawText(raster, 'no finite values', [left + width / 2, top + height / 2], { size: TICK_TEXT, align: 'middle' });
}
