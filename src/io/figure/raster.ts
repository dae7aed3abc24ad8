export type Colour = readonly [red: number, green: number, blue: number];
/** In pixels from the top left corner. A pixel's centre is at a half. */
export type Point = readonly [x: number, y: number];

/** In whole pixels. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** An RGB image that starts white. Whatever is drawn outside it is clipped. */
export class Raster {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;

  constructor(width: number, height: number) {
    this.width = width;
    this.height = height;
    this.data = new Uint8ClampedArray(3 * width * height).fill(255);
  }

  /** `colourAt` takes a pixel's centre as fractions of the box, from its bottom left corner. */
  shade({ left, top, width, height }: Box, colourAt: (across: number, up: number) => Colour): void {
    for (let row = 0; row < height; row++) {
      for (let column = 0; column < width; column++) {
        this.blend(left + column, top + row, colourAt((column + 0.5) / width, 1 - (row + 0.5) / height), 1);
      }
    }
  }

  fill(box: Box, colour: Colour): void {
    this.shade(box, () => colour);
  }

  /** Antialiased polylines with round ends. A path of one point is a dot. */
  stroke(paths: readonly (readonly Point[])[], thickness: number, colour: Colour): void {
    const reach = thickness / 2 + 0.5;
    // Each pixel is blended once, by its nearest segment, so that joints do not darken.
    const coverage = new Map<number, number>();
    const cover = (from: Point, to: Point): void => {
      const [left, right] = pixelRange(from[0], to[0], reach, this.width);
      const [top, bottom] = pixelRange(from[1], to[1], reach, this.height);
      for (let y = top; y < bottom; y++) {
        for (let x = left; x < right; x++) {
          const covered = Math.min(1, reach - distanceToSegment(x + 0.5, y + 0.5, from, to));
          const pixel = x + this.width * y;
          if (covered > (coverage.get(pixel) ?? 0)) coverage.set(pixel, covered);
        }
      }
    };
    for (const path of paths) path.forEach((point, index) => cover(path[index - 1] ?? point, point));
    coverage.forEach((opacity, pixel) =>
      this.blend(pixel % this.width, Math.floor(pixel / this.width), colour, opacity),
    );
  }

  private blend(x: number, y: number, colour: Colour, opacity: number): void {
    if (x < 0 || x >= this.width || y < 0 || y >= this.height) return;
    const start = 3 * (x + this.width * y);
    for (let channel = 0; channel < 3; channel++) {
      this.data[start + channel] += opacity * (colour[channel] - this.data[start + channel]);
    }
  }
}

function pixelRange(one: number, other: number, reach: number, size: number): [first: number, end: number] {
  const first = Math.floor(Math.min(one, other) - reach);
  return [Math.max(0, first), Math.min(size, Math.ceil(Math.max(one, other) + reach))];
}

function distanceToSegment(x: number, y: number, [fromX, fromY]: Point, [toX, toY]: Point): number {
  const [dx, dy] = [toX - fromX, toY - fromY];
  const projection = ((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy || 1);
  const along = Math.max(0, Math.min(1, projection));
  return Math.hypot(x - fromX - along * dx, y - fromY - along * dy);
}
