/** The edges and axes of the box around a picture in three dimensions. */
import type { ComponentChildren } from 'preact';
import type { Patch } from '../../../src/index.ts';
import { makeScale } from '../../../src/io/figure/scale.ts';
import type { Grid } from '../../../src/problem/checked.ts';
import { axisNames } from '../../../src/problem/grid.ts';
import type { Size } from '../common/use-size.ts';
import type { Camera } from '../render/camera.ts';

/** It starts at the corner `from`, given as 0 or 1 for each axis, and runs along `axis`. */
interface Edge {
  axis: number;
  from: number[];
}

const EDGES: Edge[] = [0, 1, 2].flatMap((axis) =>
  [0, 1, 2, 3].map((corner) => ({ axis, from: [corner & 1, corner >> 1].toSpliced(axis, 0, 0) })),
);
/** In pixels. An edge that points at the eye has no room for labels. */
const SHORTEST_LABELLED = 50;
/** In pixels. It keeps apart the labels of two axes that meet. */
const CORNER_GAP = 10;

/** Of the two faces that meet at the edge: 0 for an edge at the back, 1 on the outline, 2 in front. */
function facesSeen({ axis, from }: Edge, { rays }: Camera): number {
  return from.filter((end, other) => other !== axis && end === Number(rays.direction[other] < 0)).length;
}

function pathOf(edges: Edge[], project: Camera['project']): string {
  return edges.map(({ axis, from }) => `M${project(from)}L${project(from.with(axis, 1))}`).join('');
}

function Axis({ axis, grid, camera }: { axis: number; grid: Grid; camera: Camera }) {
  const pointOn = ({ from }: Edge, at: number) => camera.project(from.with(axis, at));
  const lowAndLeft = (edge: Edge) => (axis === 1 ? -pointOn(edge, 0.5)[0] : pointOn(edge, 0.5)[1]);
  const [edge] = EDGES.filter((other) => other.axis === axis && facesSeen(other, camera) === 1).sort(
    (a, b) => lowAndLeft(b) - lowAndLeft(a),
  );
  const [start, end, centre] = [pointOn(edge, 0), pointOn(edge, 1), camera.project([0.5, 0.5, 0.5])];
  const length = Math.hypot(end[0] - start[0], end[1] - start[1]);
  if (length < SHORTEST_LABELLED) return null;
  const across = [(start[1] - end[1]) / length, (end[0] - start[0]) / length];
  const outwards = Math.sign(across[0] * (start[0] - centre[0]) + across[1] * (start[1] - centre[1]));
  function beside(at: number, sideways: number, downwards = sideways) {
    const [x, y] = pointOn(edge, at);
    return { x: x + outwards * across[0] * sideways, y: y + outwards * across[1] * downwards };
  }
  const inset = CORNER_GAP / length;
  const { ticks, note } = makeScale({ low: grid.min[axis], high: grid.max[axis] }, Math.max(2, length / 60));
  const name = beside(0.5, 52, 36);
  return (
    <g>
      {ticks.map(({ at, text }) => (
        <g key={text}>
          <path class="rule" d={`M${pointOn(edge, at)}L${beside(at, 5).x},${beside(at, 5).y}`} />
          <text {...beside(Math.max(inset, Math.min(1 - inset, at)), 24, 15)}>{text}</text>
        </g>
      ))}
      <text class="name" x={Math.max(name.x, 6)} y={name.y}>
        {axisNames[axis]} {note}
      </text>
    </g>
  );
}

interface Props extends Size {
  grid: Grid;
  camera: Camera;
  patches: readonly Patch['grid'][];
  children: ComponentChildren;
}

export function BoxFrame({ grid, camera, patches, children, ...size }: Props) {
  const edges = (atBack: boolean) => EDGES.filter((edge) => (facesSeen(edge, camera) === 0) === atBack);
  const onPatch = (patch: Patch['grid']) => (corner: readonly number[]) =>
    camera.project(
      corner.map(
        (end, axis) => ((end ? patch.max : patch.min)[axis] - grid.min[axis]) / (grid.max[axis] - grid.min[axis]),
      ),
    );
  return (
    <div class="framed">
      <svg class="overlay" {...size} aria-hidden="true">
        <path class="rule faint" d={pathOf(edges(true), camera.project)} />
      </svg>
      {children}
      <svg class="overlay" {...size} aria-hidden="true">
        <path class="rule faint" d={pathOf(edges(false), camera.project)} />
        {patches.map((patch, index) => (
          <path key={index} class="patch" d={pathOf(EDGES, onPatch(patch))} />
        ))}
        {[0, 1, 2].map((axis) => (
          <Axis key={axis} axis={axis} grid={grid} camera={camera} />
        ))}
      </svg>
    </div>
  );
}
