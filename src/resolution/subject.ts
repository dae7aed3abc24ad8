/** A subject is a field to examine, together with where and how the problem uses it. */
import type { CheckedField, CheckedTime, Grid, Wall } from '../problem/checked.ts';
import type { SurfacePoint } from '../problem/types.ts';
import { moved, type Extent, type Point } from './profile.ts';

/**
 * What makes a narrow feature matter.
 * - `density`: its integral, relative to that of the whole field. This is for sources, σ, fluxes and velocities.
 * - `level`: the same, but measured from the field's median. This is for values on a wall and initial values.
 * - `conductivity`: the conductance along a layer or the resistance across it, relative to that of the box.
 * - `wall`: any layer of solid, or slit in it.
 * - `obstacle`: the same, and also any grain of solid, which drags on a flow however small it is.
 */
export type Role = 'density' | 'level' | 'conductivity' | 'wall' | 'obstacle';

/** The part of the box in which a field is used. */
export interface Region {
  /** True only if the box is certain to lie outside the region. */
  readonly excludes: (box: Extent) => boolean;
  /** Whether any of a few sample points of the box lies in the region. */
  readonly meets: (box: Extent) => boolean;
}

export interface Subject {
  readonly field: CheckedField;
  readonly role: Role;
  readonly extent: Extent;
  /** The sides of the base grid's cells, and the step in time. */
  readonly spacing: Point;
  /** The ratio by which the cell at a point is finer. */
  readonly refinementAt?: (point: Point) => number;
  readonly region?: Region;
  /** The side of the box that the field is given on. */
  readonly side?: Wall['side'];
  /**
   * Whether an adjacent wall has the same field. A formula such as y > 0.999 then selects a wall, and is no narrow
   * feature.
   */
  readonly turnsCorners?: boolean;
  /** For data on a body or an interface. */
  readonly surface?: SurfacePoint;
  /** How to get finer cells, as the end of a sentence that begins "Use more cells along x". */
  readonly cure: string;
}

export function wholeBox(grid: Grid, time?: CheckedTime): Pick<Subject, 'extent' | 'spacing'> {
  const corner = (place: Point, at: number): Point => [
    ...place.map((part, axis) => (axis < grid.dimension ? part : 0)),
    at,
  ];
  return {
    extent: { min: corner(grid.min, 0), max: corner(grid.max, time?.end ?? 0) },
    spacing: [...grid.spacing, time ? time.end / time.steps : 1],
  };
}

type Side = Pick<Wall, 'side' | 'axis' | 'end'>;

export function sideOf({ min, max }: Extent, { axis, end }: Side): Extent {
  const place = (end === 0 ? min : max)[axis];
  return { min: moved(min, axis, place), max: moved(max, axis, place) };
}

/** A subject for each field of each wall. It takes the settings of `box`, with the extent of that wall. */
export function wallSubjects<Given extends Side>(
  box: Omit<Subject, 'field' | 'role'>,
  walls: readonly Given[],
  dataOf: (wall: Given) => Pick<Subject, 'field' | 'role'>[],
): Subject[] {
  return walls.flatMap((wall) =>
    dataOf(wall).map((data) => ({
      ...box,
      ...data,
      extent: sideOf(box.extent, wall),
      side: wall.side,
      turnsCorners: walls.some(
        (other) => other.axis !== wall.axis && dataOf(other).some(({ field }) => field === data.field),
      ),
    })),
  );
}
