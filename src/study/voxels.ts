/** Operations in place on n³ voxels that fill the unit cube, x fastest. */

/** Sets the cells whose centres lie in the sphere, one chord along x at a time. */
export function paintSphere(
  voxels: Float32Array | Uint8Array,
  n: number,
  [x, y, z]: readonly number[],
  radius: number,
  value: number,
): void {
  const firstCell = (position: number): number => Math.max(0, Math.ceil(position * n - 0.5));
  const endCell = (position: number): number => Math.min(n, Math.floor(position * n + 0.5));
  for (let k = firstCell(z - radius); k < endCell(z + radius); k++) {
    for (let j = firstCell(y - radius); j < endCell(y + radius); j++) {
      const halfChordSquared = radius ** 2 - ((j + 0.5) / n - y) ** 2 - ((k + 0.5) / n - z) ** 2;
      if (halfChordSquared <= 0) continue;
      const halfChord = Math.sqrt(halfChordSquared);
      const row = n * (j + n * k);
      voxels.fill(value, row + firstCell(x - halfChord), row + endCell(x + halfChord));
    }
  }
}

/** A Gaussian blur with `deviation` in cells. It wraps around, so that noise keeps one variance up to the walls. */
export function blur(voxels: Float32Array, n: number, deviation: number): void {
  const reach = Math.ceil(4 * deviation);
  const bell = Float64Array.from({ length: reach + 1 }, (_, offset) => Math.exp(-0.5 * (offset / deviation) ** 2));
  const total = 2 * bell.reduce((sum, weight) => sum + weight) - bell[0];
  const weights = bell.map((weight) => weight / total);
  const line = new Float64Array(n + 2 * reach);
  const wrapped = Int32Array.from(line, (_, i) => (i + reach * (n - 1)) % n);

  const blurLine = (start: number, stride: number): void => {
    for (let i = 0; i < line.length; i++) line[i] = voxels[start + stride * wrapped[i]];
    for (let i = 0; i < n; i++) {
      const centre = i + reach;
      let sum = weights[0] * line[centre];
      for (let step = 1; step <= reach; step++) sum += weights[step] * (line[centre - step] + line[centre + step]);
      voxels[start + stride * i] = sum;
    }
  };
  for (const stride of [1, n, n * n]) {
    for (let slab = 0; slab < voxels.length; slab += stride * n) {
      for (let offset = 0; offset < stride; offset++) blurLine(slab + offset, stride);
    }
  }
}

/** Turns every open region (0) but the largest into solid (1). */
export function keepLargestOpenRegion(solid: Uint8Array, n: number): void {
  const [OPEN, COUNTED, KEPT] = [0, 2, 3];
  let largest = { start: 0, size: 0 };
  for (let start = solid.indexOf(OPEN); start >= 0; start = solid.indexOf(OPEN, start)) {
    const size = flood(solid, n, start, COUNTED);
    if (size > largest.size) largest = { start, size };
  }
  if (largest.size > 0) flood(solid, n, largest.start, KEPT);
  for (let cell = 0; cell < solid.length; cell++) solid[cell] = solid[cell] === KEPT ? 0 : 1;
}

/** Marks the region of equal voxels around `start`, and counts it. Going by fronts needs only O(n²) memory. */
function flood(voxels: Uint8Array, n: number, start: number, mark: number): number {
  const unmarked = voxels[start];
  const strides = [1, n, n * n];
  let next: number[] = [];
  const enter = (cell: number): void => {
    if (voxels[cell] !== unmarked) return;
    voxels[cell] = mark;
    next.push(cell);
  };
  enter(start);
  let size = 0;
  while (next.length > 0) {
    const front = next;
    next = [];
    size += front.length;
    for (const cell of front) {
      for (const stride of strides) {
        const position = Math.floor(cell / stride) % n;
        if (position > 0) enter(cell - stride);
        if (position < n - 1) enter(cell + stride);
      }
    }
  }
  return size;
}
