/** Li's augmented immersed interface method, as far as it is built on the host, in float64. */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { unsupported } from '../../problem/check-values.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { Balance, LEAST_CONTRAST } from './balance.ts';
import { bodyCondition, type Condition, fluxCondition } from './conditions.ts';
import { type Geometry, geometryOf } from './geometry.ts';
import { IrregularRows } from './irregular-rows.ts';
import { JumpFit } from './jump-fit.ts';
import { levelWarnings } from './levels.ts';
import { hasAnchoringWall, isZero, type Media, mediaOf } from './media.ts';
import { findRegions, type Region, type Regions } from './regions.ts';
import { TraceFit } from './traces.ts';
import { smoothnessWarnings } from './warnings.ts';

export interface Discretisation extends Regions {
  readonly problem: CheckedProblem;
  readonly geometry: Geometry;
  readonly media: Media;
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

function hasContrast({ limits }: Media): boolean {
  const [inside, outside] = [limits[INSIDE].beta, limits[OUTSIDE].beta];
  return inside.some((beta, point) => Math.max(beta / outside[point], outside[point] / beta) > LEAST_CONTRAST);
}

export function discretise(problem: CheckedProblem): Discretisation {
  const { body, solid } = problem;
  if (solid.kind !== 'constant' || solid.value !== 0) {
    throw unsupported('solid', 'solids with solver.method "iim"', 'Use the method "auto".');
  }
  const geometry = geometryOf(problem);
  const media = mediaOf(problem, geometry);
  if (!media.isPlain && !hasAnchoringWall(problem) && isZero(media.cells.sigma)) refuseFloating('a varying β');
  const condition = body ? bodyCondition(body, geometry, media) : fluxCondition(problem.interface!, geometry, media);
  const found = findRegions(problem, geometry, media);
  const floatsBesideBody = ({ side, anchors, reaction, points }: Region): boolean =>
    side === OUTSIDE && anchors.length === 0 && reaction === 0 && points.every((at) => condition.robinAt!(at)[0] === 0);
  if (body && found.regions.some(floatsBesideBody)) refuseFloating('a region beside a body');
  const fit = new JumpFit(geometry.points);
  const parts = {
    ...found,
    problem,
    geometry,
    media,
    fit,
    rows: new IrregularRows(geometry, problem.walls, media, fit),
    traces: new TraceFit(geometry, media, fit),
    condition,
    balance:
      body || !hasContrast(media)
        ? undefined
        : new Balance(geometry, media, found.regions, problem.interface!.fluxJump),
  };
  return {
    ...parts,
    warnings: [...geometry.warnings, ...smoothnessWarnings(problem, geometry, media), ...levelWarnings(parts)],
  };
}
