/** Where in the box a field is used, and how fine the cells are there. */
import { VcycleError } from '../errors.ts';
import type { LevelSet } from '../geometry/level-set.ts';
import type { CheckedField, CheckedLevelSet, CheckedProblem, Grid } from '../problem/checked.ts';
import { boundsOver, signOf } from '../problem/level-set/bounds.ts';
import { sampleAt } from '../problem/sample.ts';
import { around, spreadPoint, type Extent, type Point } from './profile.ts';
import { wholeBox, type Region } from './subject.ts';

const POINTS = 48;
/** The patches of a level reach about this many of its cells from the surface. */
const BAND = 3;

function positionsIn(box: Extent): Float64Array {
  const positions = new Float64Array(3 * POINTS);
  for (let index = 0; index < POINTS; index++) positions.set(spreadPoint(box, index).slice(0, 3), 3 * index);
  return positions;
}

/** A field at points that the solver does not sample. The field may be undefined there, so an error gives NaN. */
export function valuesAt(field: CheckedField, positions: Float64Array, grid: Grid, time = 0): Float64Array {
  return orUnknown(positions, () => (field.kind === 'buffer' ? NaN : sampleAt(field, { positions }, grid, time)));
}

export function orUnknown(positions: Float64Array, evaluate: () => Float64Array | number): Float64Array {
  let values: Float64Array | number = NaN;
  try {
    values = evaluate();
  } catch (error) {
    if (!(error instanceof VcycleError)) throw error;
  }
  return typeof values === 'number' ? new Float64Array(positions.length / 3).fill(values) : values;
}

/** The cells that are not solid. */
export function openRegion(solid: CheckedField | undefined, grid: Grid): Region | undefined {
  if (!solid || solid.kind === 'constant' || solid.kind === 'buffer') return undefined;
  const program = solid.kind === 'formula' && typeof solid.definition !== 'function' && solid.definition;
  return {
    excludes: ({ min, max }) => !!program && signOf(boundsOver(program, min, max)) !== 0,
    meets: (box) => valuesAt(solid, positionsIn(box), grid).includes(0),
  };
}

/**
 * A body, an interface or both, with sides numbered as in geometry/types.ts. `shapeOf` is called only when a narrow
 * feature has been found, as a mesh is slow to make.
 */
export class Surface {
  readonly #levelSets: readonly CheckedLevelSet[];
  readonly #shapeOf: (levelSet: CheckedLevelSet) => LevelSet;
  #shapes: LevelSet[] | undefined;

  constructor(levelSets: readonly CheckedLevelSet[], shapeOf: (levelSet: CheckedLevelSet) => LevelSet) {
    this.#levelSets = levelSets;
    this.#shapeOf = shapeOf;
  }

  sidesAt(positions: Float64Array): Float64Array {
    return orUnknown(positions, () =>
      (this.#shapes ??= this.#levelSets.map(this.#shapeOf)).reduceRight(
        (later, shape, side) => shape.values(positions).map((phi, point) => (phi < 0 ? side : later[point])),
        new Float64Array(positions.length / 3).fill(this.#levelSets.length),
      ),
    );
  }

  /** The sides on which some points of the box lie. */
  sidesIn(box: Extent): Set<number> {
    return new Set(this.sidesAt(positionsIn(box)).filter(Number.isFinite));
  }

  /** Where each list of sides is present: one list for a volume, and two for the surface between them. */
  region(lists: readonly (readonly number[])[], open: Region | undefined): Region {
    return {
      excludes: (box) => {
        const signs = this.#levelSets.map((levelSet) =>
          levelSet.kind === 'expression' ? signOf(boundsOver(levelSet.program, box.min, box.max)) : 0,
        );
        const isAbsent = (side: number): boolean => signs[side] > 0 || signs.slice(0, side).includes(-1);
        return lists.some((sides) => sides.every(isAbsent)) || (open?.excludes(box) ?? false);
      },
      meets: (box) => {
        const found = this.sidesIn(box);
        return lists.every((sides) => sides.some((side) => found.has(side))) && (open?.meets(box) ?? true);
      },
    };
  }
}

/** Gives, at a point, the size of the base grid's cells over the size of the finest cell there. */
export function refinementOf(
  { grid, refine }: CheckedProblem,
  surface?: Surface,
): ((point: Point) => number) | undefined {
  if (!refine) return undefined;
  const { extent, spacing } = wholeBox(grid);
  return (point) => {
    const places = point.slice(0, grid.dimension).map((part, axis) => (part - grid.min[axis]) / spacing[axis]);
    let [scale, finest] = [1, 1];
    for (const { ratio, boxes } of refine.levels) {
      const inBox = boxes.some(({ low, high }) =>
        places.every((place, axis) => place * scale >= low[axis] && place * scale <= high[axis]),
      );
      scale *= ratio;
      const band = spacing.map((side) => (BAND * side) / scale);
      if (inBox || (surface && surface.sidesIn(around(point, band, extent)).size > 1)) finest = scale;
    }
    return finest;
  };
}
