/** Which runs a study makes. */
import type { Backend } from '../gpu/device.ts';
import { mediumNames, type MediumName } from './media.ts';

export interface Plan {
  /** Cells a side, in increasing order. */
  sizes: readonly number[];
  media: readonly MediumName[];
  repeats: number;
}

export const SMALLEST_SIZE = 8;

const LADDER = [16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 640];

export function sizesUpTo(largest: number): number[] {
  return LADDER.filter((size) => size <= largest);
}

/** The default ends before a grid could exhaust a small GPU's memory, or a user's patience with a CPU. */
export function defaultPlan({
  software,
  backend,
  largestCube,
}: {
  software: boolean;
  backend?: Backend;
  largestCube: number;
}): Plan {
  const largest = backend === 'wasm' ? 128 : software ? 64 : 256;
  return { sizes: sizesUpTo(Math.min(largestCube, largest)), media: mediumNames, repeats: 3 };
}
