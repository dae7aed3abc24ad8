/** Warns of a flow that enters through a side with ∂u/∂n = 0. The flux there is (b·n)u, so the side is not closed. */
import type { Wall } from '../problem/checked.ts';
import { axisNames, perAxis } from '../problem/grid.ts';
import { materialAt, velocitiesAt, type Flow } from './flow.ts';
import { spreadPoint } from './profile.ts';
import { valuesAt } from './regions.ts';
import { sideOf, wholeBox } from './subject.ts';
import { describePlace, rounded } from './wording.ts';

const MOST_FACES = 256;
/** The inflow amplifies u by about exp(|b|·L/β). Below this value of |b|·L/β that is negligible. */
const LEAST_PECLET = 0.05;

/** The warnings are cached by the fields β and solid, since an update may replace either. */
const examined = new WeakMap<object, { solid: Flow['solid']; warnings: string[] }>();

function inflowWarning(flow: Flow, wall: Wall): string[] {
  const { grid } = flow;
  const { axis, end, side, a, value } = wall;
  if (a.kind === 'constant' && a.value !== 0) return [];
  const { extent, spacing } = wholeBox(grid);
  const [face, inward] = [sideOf(extent, wall), 1 - 2 * end];
  const count = Math.min(MOST_FACES, (2 * grid.cellCount) / grid.cells[axis]);
  const centreOf = (part: number, along: number): number =>
    along === axis || along >= grid.dimension
      ? part
      : grid.min[along] + (Math.floor((part - grid.min[along]) / spacing[along]) + 0.5) * spacing[along];
  const points = Array.from({ length: count }, (_, index) => spreadPoint(face, index).slice(0, 3).map(centreOf));
  const onFaces = Float64Array.from(points.flat());
  const behind = onFaces.map((part, at) => (at % 3 === axis ? part + (inward * spacing[axis]) / 2 : part));

  const faces = { ...grid, cells: perAxis((along) => (along === axis ? 1 : grid.cells[along])) };
  const times = flow.time ? [flow.time.end / Math.PI, flow.time.end] : [0];
  const zeros = [
    valuesAt(a, onFaces, faces),
    valuesAt(flow.solid, behind, grid),
    ...(flow.body ? [flow.surface!.sidesAt(onFaces).map((side) => Number(side === 0))] : []),
    ...times.map((time) => valuesAt(value, onFaces, faces, time)),
  ];
  const [speeds, betas] = [velocitiesAt(flow, axis, onFaces), materialAt(flow, 'beta', behind)];
  const peclets = speeds.map((speed, at) =>
    zeros.every((values) => values[at] === 0)
      ? (inward * speed * (grid.max[axis] - grid.min[axis])) / betas[at] || 0
      : 0,
  );
  const worst = peclets.indexOf(Math.max(...peclets));
  if (peclets[worst] < LEAST_PECLET) return [];

  const place = describePlace(points[worst], [0, 1, 2].slice(0, grid.dimension), spacing);
  const robin = `{ "robin": { "a": ${rounded(inward * speeds[worst], 6)}, "b": ${rounded(betas[worst], 6)} } }`;
  return [
    `${value.name} is 0 on ${side}, where the flow enters near ${place}. That does not close the side: the flow ` +
      'carries in the value that it finds there, and u can grow without bound. For a closed wall, use a Robin condition ' +
      `with a = |velocity along ${axisNames[axis]}| and b = β, which there is ${robin}. For an inlet, use "dirichlet".`,
  ];
}

export function inflowWarnings(flow: Flow): string[] {
  const { beta, solid, walls } = flow;
  if (examined.get(beta)?.solid !== solid) {
    examined.set(beta, { solid, warnings: walls.flatMap((wall) => inflowWarning(flow, wall)) });
  }
  return examined.get(beta)!.warnings;
}
