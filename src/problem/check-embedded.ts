/** Completes a body or an interface. Both add to `warnings`. */
import { invalidInput } from '../errors.ts';
import { asRobin } from './check-condition.ts';
import { constantField } from './check-field.ts';
import type {
  CheckedBody,
  CheckedHostField,
  CheckedInterface,
  CheckedLevelSet,
  CheckedMaterial,
  CheckedProblem,
} from './checked.ts';
import type { body, material, materialInterface } from './format/features.ts';
import type { Output } from './format/schema.ts';

function curvatureWarnings(levelSet: CheckedLevelSet, fields: readonly CheckedHostField[]): string[] {
  if (levelSet.kind !== 'mesh') return [];
  const reason = 'a mesh is flat between its edges, so its curvature is rough';
  return fields
    .filter((field) => field.kind === 'formula' && field.namesCurvature)
    .map(({ name }) => `${name}: uses kappa, but ${reason}. Give the level set as an expression or an array.`);
}

export function checkBody({ levelSet, ...stated }: Output<typeof body>, warnings: string[]): CheckedBody {
  const condition = asRobin(stated);
  warnings.push(...curvatureWarnings(levelSet, Object.values(condition)));
  return { levelSet, ...condition };
}

function checkMaterial(own: Output<typeof material>, box: CheckedProblem): CheckedMaterial {
  if (own.initial && !box.time) {
    const cure = 'Add one, such as "time": { "end": 1, "steps": 20 }, or remove this key.';
    throw invalidInput(own.initial.name, `is the start of a run in time, and there is none. ${cure}`);
  }
  return {
    // Setup reads a buffer to the host before any scheme sees it.
    beta: own.beta ?? (box.beta as CheckedHostField),
    sigma: own.sigma ?? (box.sigma as CheckedHostField),
    source: own.source ?? (box.source as CheckedHostField),
    exact: own.exact ?? box.exact,
    initial: own.initial ?? box.time?.initial ?? constantField('time.initial', 0),
  };
}

export function checkInterface(
  { inside, outside, ...stated }: Output<typeof materialInterface>,
  box: CheckedProblem,
  warnings: string[],
): CheckedInterface {
  warnings.push(...curvatureWarnings(stated.levelSet, [stated.jump, stated.fluxJump]));
  return { ...stated, sides: [checkMaterial(inside, box), checkMaterial(outside, box)] };
}
