/** Where the box lies on the screen. The projection is parallel, so that equal lengths look equal. */
import { vec3 } from 'gl-matrix';
import type { Grid, Triple } from '../../../src/problem/checked.ts';
import { perAxis } from '../../../src/problem/grid.ts';
import type { Size } from '../common/use-size.ts';

/** Angles in radians. y points up. */
export interface Orbit {
  yaw: number;
  pitch: number;
  zoom: number;
}

/** In cell widths. The ray of the point (x, y) of a picture is origin + x·across + y·down + t·direction. */
export interface Rays {
  origin: Triple;
  across: Triple;
  down: Triple;
  direction: Triple;
  /** t is a length, in units of the box's half diagonal. */
  cellsPerLength: Triple;
}

export const HOME: Orbit = { yaw: 0.62, pitch: 0.42, zoom: 1 };

/** A box thinner than this share of its longest side is drawn thicker. */
const THINNEST = 1 / 8;
const MAX_PITCH = 1.5;
const ZOOM = { min: 0.5, max: 8 };
/** Pixels left for the labels of the axes. */
const LABEL_ROOM = 20;

export function turned({ yaw, pitch, zoom }: Orbit, right: number, up: number, closer = 1): Orbit {
  return {
    yaw: yaw + right,
    pitch: Math.max(-MAX_PITCH, Math.min(MAX_PITCH, pitch + up)),
    zoom: Math.max(ZOOM.min, Math.min(ZOOM.max, zoom * closer)),
  };
}

function drawnLengths({ min, max }: Grid, axes: readonly number[]): number[] {
  const lengths = axes.map((axis) => max[axis] - min[axis]);
  return lengths.map((length) => Math.max(length / Math.max(...lengths), THINNEST));
}

export interface Camera {
  rays: Rays;
  /** From fractions of the box's sides to pixels. */
  project(fractions: readonly number[]): [x: number, y: number];
}

export function orbitCamera(grid: Grid, { yaw, pitch, zoom }: Orbit, { width, height }: Size): Camera {
  const lengths = drawnLengths(grid, [0, 1, 2]);
  const sides = perAxis((axis) => (2 * lengths[axis]) / Math.hypot(...lengths));
  const turn = (vector: vec3) => vec3.rotateY(vector, vec3.rotateX(vector, vector, [0, 0, 0], -pitch), [0, 0, 0], yaw);
  const [right, down, forward] = [turn([1, 0, 0]), turn([0, -1, 0]), turn([0, 0, -1])];
  const pixelsPerLength = zoom * Math.max(1, Math.min(width, height) / 2 - LABEL_ROOM);
  const cellsPerLength = perAxis((axis) => grid.cells[axis] / sides[axis]);
  const inCells = (vector: vec3, scale: number) => perAxis((axis) => vector[axis] * cellsPerLength[axis] * scale);
  const [across, downwards] = [right, down].map((vector) => inCells(vector, 1 / pixelsPerLength));
  const origin = perAxis((axis) => (grid.cells[axis] - width * across[axis] - height * downwards[axis]) / 2);
  return {
    rays: { origin, across, down: downwards, direction: inCells(forward, 1), cellsPerLength },
    project(fractions) {
      const point = perAxis((axis) => (fractions[axis] - 0.5) * sides[axis] * pixelsPerLength);
      return [width / 2 + vec3.dot(point, right), height / 2 + vec3.dot(point, down)];
    },
  };
}

/** The axes that run to the right and upwards in a section across `normal`. */
export function sectionAxes(normal: number): [number, number] {
  return normal === 0 ? [2, 1] : normal === 1 ? [0, 2] : [0, 1];
}

/** The largest picture of a section that fits in `room`. */
export function sectionSize(grid: Grid, normal: number, room: Size): Size {
  const [wide, tall] = drawnLengths(grid, sectionAxes(normal));
  const scale = Math.min(room.width / wide, room.height / tall);
  return { width: Math.max(1, Math.floor(scale * wide)), height: Math.max(1, Math.floor(scale * tall)) };
}

export function sectionRays({ cells }: Grid, normal: number, layer: number, { width, height }: Size): Rays {
  const [horizontal, vertical] = sectionAxes(normal);
  const along = (chosen: number, length: number) => perAxis((axis) => (axis === chosen ? length : 0));
  return {
    origin: perAxis((axis) => (axis === normal ? layer + 0.5 : axis === vertical ? cells[axis] : 0)),
    across: along(horizontal, cells[horizontal] / width),
    down: along(vertical, -cells[vertical] / height),
    direction: along(normal, 1),
    cellsPerLength: cells,
  };
}
