/** The levels under an operator, and the floating regions that building them brings to light. */
import type { Stream } from '../gpu/stream.ts';
import { BOTTOM_UNKNOWNS, factorBottom, type Bottom } from './bottom.ts';
import type { CycleLevel, Levels, Vectors } from './cycle.ts';
import { Level } from './level.ts';
import { Operator, uniformMedium } from './operator.ts';
import { coarsen, withoutWeakRowSums } from './shape.ts';
import { splitBlocks, wholeBlocks, type SplitLevel } from './split-blocks.ts';

export interface ScalarLevel extends CycleLevel {
  readonly operator: Operator;
  readonly coarse: Operator;
  /** With `labels` both vectors hold the labels of sealed regions. */
  prolong(x: GPUBuffer, coarseX: GPUBuffer, labels?: boolean): void;
}

/** The levels of a refined grid down to its base grid, or none; and the operator of that grid. */
export interface TopLevels {
  readonly refined: readonly ScalarLevel[];
  readonly base: Operator;
}

export interface Hierarchy extends Levels {
  readonly levels: readonly ScalarLevel[];
  readonly bottom: Bottom;
  /** Connected sets of cells without a row sum, or with only weak ones. No coarse unknown spans two. */
  readonly floatingRegions: number;
}

function vectorsOf(stream: Stream, coarse: Operator): Vectors {
  const allocate = (): GPUBuffer => stream.memory.allocate('vector of a coarse level', 4 * coarse.vectorLength);
  return { x: allocate(), b: allocate() };
}

/** A uniform medium stays uniform, and needs no arrays. */
function uniformLevel(fine: Operator, weakRowSum: number): SplitLevel {
  const coarse = new Operator(coarsen(withoutWeakRowSums(fine.shape, weakRowSum)), uniformMedium, {
    depth: fine.depth + 1,
  });
  return { coarse, irregular: undefined, sealedRegions: 0 };
}

/**
 * `scratch` is two vectors of the finest level. Its row sums up to `weakRowSum` are left out of the others: in float32 the
 * rounding of a residual, over such a row sum, would swamp the correction.
 */
export async function buildHierarchy(
  stream: Stream,
  { refined, base }: TopLevels,
  scratch: Vectors,
  { overcorrection, weakRowSum }: { overcorrection: number; weakRowSum: number },
): Promise<Hierarchy> {
  const levels = [...refined];
  const coarseVectors = refined.map(({ coarse }) => vectorsOf(stream, coarse));
  let floatingRegions = 0;
  let operator = base;
  while (operator.unknowns > BOTTOM_UNKNOWNS) {
    const coarsening = {
      overcorrection,
      firstLabel: floatingRegions + 1,
      weakRowSum: operator === base ? weakRowSum : 0,
    };
    const { coarse, irregular, sealedRegions } =
      operator.medium === uniformMedium
        ? uniformLevel(operator, coarsening.weakRowSum)
        : await splitBlocks(stream, operator, coarseVectors.at(-1) ?? scratch, coarsening);
    levels.push(new Level(stream, operator, coarse, irregular));
    coarseVectors.push(vectorsOf(stream, coarse));
    floatingRegions += sealedRegions;
    operator = coarse;
  }
  const bottom = await factorBottom(stream, operator, operator === base ? weakRowSum : 0);
  return { levels, coarseVectors, bottom, floatingRegions: floatingRegions + bottom.floatingRegions };
}

/** Levels that can be refilled for new coefficients with no help from the host. */
export interface RecordedHierarchy extends Levels {
  refill(): void;
  /** The faces of the last level, which is one cell. */
  readonly wholeBox: GPUBuffer;
}

/** Its blocks are never split, so it needs more cycles across thin walls and high contrasts. */
export function recordedHierarchy(stream: Stream, finest: Operator, overcorrection: number): RecordedHierarchy {
  const steps = [wholeBlocks(stream, finest, overcorrection)];
  while (steps.at(-1)!.coarse.unknowns > 1) steps.push(wholeBlocks(stream, steps.at(-1)!.coarse, overcorrection));
  const { coarse: last, faces: wholeBox } = steps.at(-1)!;
  // One relaxation solves a single cell.
  const single = new Level(stream, last, last);
  return {
    levels: steps.map(({ coarse }, depth) => new Level(stream, steps[depth - 1]?.coarse ?? finest, coarse)),
    coarseVectors: steps.map(({ coarse }) => vectorsOf(stream, coarse)),
    bottom: { solve: (vectors) => single.smooth(vectors, 1, 'from-zero') },
    refill: () => steps.forEach((step) => step.fill()),
    wholeBox,
  };
}

/** Fills a vector of the finest level with each open cell's floating region, counted from 1, or 0. */
export async function labelRegions(stream: Stream, hierarchy: Hierarchy, labels: GPUBuffer): Promise<void> {
  const { levels, coarseVectors, bottom, floatingRegions } = hierarchy;
  const vectors = [labels, ...coarseVectors.map(({ x }) => x)];
  await stream.write(vectors[levels.length], 0, bottom.labels(floatingRegions - bottom.floatingRegions + 1));
  for (let depth = levels.length - 1; depth >= 0; depth--) {
    stream.clear(vectors[depth]);
    levels[depth].prolong(vectors[depth], vectors[depth + 1], true);
  }
}
