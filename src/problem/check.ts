/** Validates a problem. Nothing here evaluates a field on the grid or allocates by its size. */
import { checkBox, type Box, type Features, type StatedFeatures } from './check-box.ts';
import { checkEmbedded } from './check-embedded.ts';
import { checkRefine } from './check-refine.ts';
import { checkVelocity } from './check-velocity.ts';
import type { CheckedProblem } from './checked.ts';
import { scopesOf } from './formula.ts';

export { checkTime, checkVersion } from './check-box.ts';
export { checkField } from './check-field.ts';
export { checkKeys, checkTolerance } from './check-values.ts';

function checkFeatures(stated: StatedFeatures, box: Box): Features {
  const { grid, time } = box;
  const embedded = checkEmbedded(stated, box);
  const hasSurface = (embedded.body ?? embedded.interface) !== undefined;
  const { steady } = scopesOf(time !== undefined);
  const warnings = [...embedded.warnings];
  return {
    ...embedded,
    velocity: stated.velocity === undefined ? undefined : checkVelocity(stated.velocity, grid, steady),
    refine: stated.refine === undefined ? undefined : checkRefine(stated.refine, grid, hasSurface, warnings),
    warnings,
  };
}

export function checkProblem(input: unknown): CheckedProblem {
  return checkBox(input, checkFeatures);
}
