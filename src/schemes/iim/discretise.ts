/** The interface-sized parts of Li's augmented immersed interface method. All of it is float64, on the host. */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { cutCells } from '../../geometry/cut-cells.ts';
import { normalsAt, placesOf, SurfacePoints } from '../../geometry/surface-points.ts';
import { unsupported } from '../../problem/check-values.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { createLevelSet } from '../../problem/level-set/index.ts';
import { Balance, LEAST_CONTRAST } from './balance.ts';
import { bodyCondition, type Condition, fluxCondition } from './conditions.ts';
import { IrregularRows } from './irregular-rows.ts';
import { JumpFit } from './jump-fit.ts';
import { levelWarnings } from './levels.ts';
import { hasAnchoringWall, isZero, type Media, mediaOf } from './media.ts';
import { findRegions, type Regions } from './regions.ts';
import { type Geometry } from './sampling.ts';
import { TraceFit } from './traces.ts';
import { smoothnessWarnings } from './warnings.ts';
import { sigmaFactorOf, withSigmaTimes } from './weak-sigma.ts';

export interface Discretisation extends Regions {
  readonly problem: CheckedProblem;
  readonly geometry: Geometry;
  readonly media: Media;
  /** The media's σ is the problem's times this. It is 1 unless that σ is very weak. */
  readonly sigmaFactor: number;
  readonly fit: JumpFit;
  readonly rows: IrregularRows;
  readonly traces: TraceFit;
  readonly condition: Condition;
  /** Absent unless one side conducts far better than the other. */
  readonly balance?: Balance;
  readonly warnings: readonly string[];
}

function refuseFloating(what: string): never {
  const cure =
    'Give it a Dirichlet or Robin condition or a σ, or use "auto", which takes the cut-cell method "coupled".';
  throw unsupported('solver.method', `"iim" for ${what} where nothing fixes the level of u`, cure);
}

function balanceOf(
  problem: CheckedProblem,
  geometry: Geometry,
  media: Media,
  { regions }: Regions,
): Balance | undefined {
  const [inside, outside] = [media.limits[INSIDE].beta, media.limits[OUTSIDE].beta];
  if (inside.every((beta, point) => Math.max(beta / outside[point], outside[point] / beta) <= LEAST_CONTRAST)) return;
  return new Balance(geometry, media, regions, problem.interface!.fluxJump);
}

export function discretise(problem: CheckedProblem): Discretisation {
  const { grid, periodic, body, solid } = problem;
  if (solid.kind !== 'constant' || solid.value !== 0) {
    throw unsupported('solid', 'solids with solver.method "iim"', 'Use the method "auto".');
  }
  const { levelSet } = (body ?? problem.interface)!;
  const { shape, warnings } = createLevelSet(levelSet, grid, periodic);
  const box = { ...grid, periodic };
  const [cut] = cutCells([{ name: levelSet.name, shape }], box);
  // A panel's own normal is a mean over it, and is only first order at its point.
  const { positions, normals: coarse } = cut.panels;
  const [fine, slopes] = normalsAt(shape, box, placesOf(box, positions));
  const normals = fine.map((part, at) => (slopes[Math.floor(at / 3)] > 0 ? part : coarse[at]));
  const geometry = { grid, cut, points: new SurfacePoints(box, positions, normals) };

  const stated = mediaOf(problem, geometry);
  const sigmaFactor = sigmaFactorOf(problem, geometry, stated);
  const media = sigmaFactor > 1 ? mediaOf(withSigmaTimes(problem, sigmaFactor), geometry) : stated;
  if (!media.isPlain && !hasAnchoringWall(problem) && isZero(media.cells.sigma)) refuseFloating('a varying β');
  const condition = body ? bodyCondition(body, geometry, media) : fluxCondition(problem.interface!, geometry, media);
  const found = findRegions(geometry, problem.walls, media);
  const { robinAt } = condition;
  if (robinAt) {
    const open = found.regions.filter(
      ({ side, anchors, reaction }) => side === OUTSIDE && anchors.size === 0 && reaction === 0,
    );
    if (open.some(({ points }) => points.every((point) => robinAt(point)[0] === 0)))
      refuseFloating('a region beside a body');
  }
  const fit = new JumpFit(geometry.points);
  const parts = {
    ...found,
    problem,
    geometry,
    media,
    sigmaFactor,
    fit,
    rows: new IrregularRows(geometry, problem.walls, media, fit),
    traces: new TraceFit(geometry, media, fit),
    condition,
    balance: body ? undefined : balanceOf(problem, geometry, media, found),
  };
  return {
    ...parts,
    warnings: [...warnings, ...smoothnessWarnings(problem, geometry, media), ...levelWarnings(parts)],
  };
}
