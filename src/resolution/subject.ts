/** A field to examine, with what the problem makes of it. */
import type { CheckedField, CheckedTime, Grid, Wall } from '../problem/checked.ts';
import type { SurfacePoint } from '../problem/types.ts';
import { moved, type Extent, type Point } from './profile.ts';

/**
 * What makes a narrow feature matter.
 * - `density`: its integral, beside that of the whole field. Sources, σ, fluxes and velocities are such.
 * - `level`: the same, but a constant added to the field means nothing. Such are values on a wall, and initial values.
 * - `conductivity`: the conductance along a layer or the resistance across it, beside that of the box.
 * - `wall`: any layer of solid, or slit in it.
 * - `obstacle`: the same and any grain of solid, which drags on a flow however small it is.
 */
export type Role = 'density' | 'level' | 'conductivity' | 'wall' | 'obstacle';

/** The part of the box in which a field is used. */
export interface Region {
  /** True only if that is certain. */
  readonly excludes: (box: Extent) => boolean;
  /** Judged at some points of the box. */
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
  /** Whether the walls that meet this one have the same field, which may then pick one of them out, as y > 0.999 does. */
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

/** The data of each wall, in the setting that `box` gives for the inside. */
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
