/** The interface-sized parts of Li's augmented immersed interface method. All of it is float64, on the host. */
import { INSIDE, OUTSIDE } from '../geometry/box.ts';
import { cutCells } from '../geometry/cut-cells.ts';
import { normalsAt, placesOf, SurfacePoints } from '../geometry/surface-points.ts';
import { unsupported } from '../problem/check-values.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import { createLevelSet } from '../problem/level-set/index.ts';
import { Balance, LEAST_CONTRAST } from './balance.ts';
import { bodyCondition, type Condition, fluxCondition } from './conditions.ts';
import { IrregularRows } from './irregular-rows.ts';
import { JumpFit } from './jump-fit.ts';
import { hasAnchoringWall, isZero, type Media, mediaOf } from './media.ts';
import { findRegions } from './regions.ts';
import { type Geometry } from './sampling.ts';
import { TraceFit } from './traces.ts';
import { smoothnessWarnings } from './warnings.ts';

export interface Discretisation {
  readonly geometry: Geometry;
  readonly media: Media;
  readonly fit: JumpFit;
  readonly rows: IrregularRows;
  readonly traces: TraceFit;
  readonly condition: Condition;
  /** `labels` are those of `findRegions`. Absent if no region needs its balance imposed. */
  readonly stiff?: { readonly balance: Balance; readonly labels: Int32Array };
  readonly warnings: readonly string[];
}

function refuseFloating(what: string): never {
  const cure =
    'Give it a Dirichlet or Robin condition or a σ, or use "auto", which takes the cut-cell method "coupled".';
  throw unsupported('solver.method', `"iim" for ${what} where nothing fixes the level of u`, cure);
}

function stiffRegions(problem: CheckedProblem, geometry: Geometry, media: Media): Discretisation['stiff'] {
  const [inside, outside] = [media.limits[INSIDE].beta, media.limits[OUTSIDE].beta];
  if (inside.every((beta, point) => Math.max(beta / outside[point], outside[point] / beta) <= LEAST_CONTRAST)) return;
  const { regions, labels } = findRegions(geometry, problem.walls, media);
  const balance = new Balance(geometry, media, regions, problem.interface!.fluxJump);
  return balance.regions.length > 0 ? { balance, labels } : undefined;
}

export function discretise(problem: CheckedProblem): Discretisation {
  const { grid, periodic, body } = problem;
  const { levelSet } = (body ?? problem.interface)!;
  const { shape, warnings } = createLevelSet(levelSet, grid, periodic);
  const box = { ...grid, periodic };
  const cut = cutCells({ name: levelSet.name, shape }, box);
  // A patch's own normal is a mean over it, and is only first order at its point.
  const { positions, normals: coarse } = cut.patches;
  const [fine, slopes] = normalsAt(shape, box, placesOf(box, positions));
  const normals = fine.map((part, at) => (slopes[Math.floor(at / 3)] > 0 ? part : coarse[at]));
  const geometry = { grid, cut, points: new SurfacePoints(box, positions, normals) };

  const media = mediaOf(problem, geometry);
  if (!media.isPlain && !hasAnchoringWall(problem) && isZero(media.cells.sigma)) refuseFloating('a varying β');
  const condition = body ? bodyCondition(body, geometry, media) : fluxCondition(problem.interface!, geometry, media);
  if (condition.holdsLevel) {
    const { regions } = findRegions(geometry, problem.walls, media);
    const open = regions.filter(({ side, isAnchored, sink }) => side === OUTSIDE && !isAnchored && sink === 0);
    if (open.some(({ points }) => !points.some(condition.holdsLevel!))) refuseFloating('a region beside a body');
  }
  const fit = new JumpFit(geometry.points);
  return {
    geometry,
    media,
    fit,
    rows: new IrregularRows(geometry, problem.walls, media, fit),
    traces: new TraceFit(geometry, media, fit),
    condition,
    stiff: body ? undefined : stiffRegions(problem, geometry, media),
    warnings: [...warnings, ...smoothnessWarnings(problem, geometry, media)],
  };
}
