/** Checks a body or an interface. */
import { invalidInput } from '../errors.ts';
import type { Box } from './check-box.ts';
import { checkCondition } from './check-condition.ts';
import { checkHostCellField, checkHostField, onHost } from './check-field.ts';
import { checkLevelSet } from './check-level-set.ts';
import { checkKeys } from './check-values.ts';
import type {
  CheckedBody,
  CheckedHostField,
  CheckedInterface,
  CheckedLevelSet,
  CheckedMaterial,
  CheckedProblem,
} from './checked.ts';
import { type Scope, scopesOf } from './formula.ts';
import type { Rule } from './sample.ts';
import { keysOf } from './vocabulary.ts';

type Embedded = Pick<CheckedProblem, 'body' | 'interface' | 'warnings'>;

const BODY_FORMS = '"dirichlet": 0, "neumann": 0 or "robin": { "a": 1, "b": 1, "value": 0 }';

function checkBody(input: unknown, { grid, time }: Box): CheckedBody {
  const body = checkKeys('body', input, keysOf.body);
  const { steady, varying } = scopesOf(time !== undefined);
  return {
    levelSet: checkLevelSet('body.levelSet', body.levelSet, grid, steady),
    ...checkCondition('body', body, grid, { ...varying, onSurface: true }, BODY_FORMS),
  };
}

function checkMaterial(name: string, input: unknown = {}, box: Box): CheckedMaterial {
  const material = checkKeys(name, input, keysOf.material);
  if (material.initial !== undefined && !box.time) {
    const cure = 'Add one, such as "time": { "end": 1, "steps": 20 }, or remove this key.';
    throw invalidInput(`${name}.initial`, `is the start of a run in time, and there is none. ${cure}`);
  }
  const { steady, varying } = scopesOf(box.time !== undefined);
  const own = (key: keyof CheckedMaterial, rule: Rule, scope: Scope): CheckedHostField | undefined =>
    material[key] === undefined
      ? undefined
      : checkHostCellField(`${name}.${key}`, material[key], box.grid, rule, scope);
  return {
    beta: own('beta', 'positive', steady) ?? onHost(box.beta),
    sigma: own('sigma', 'non-negative', steady) ?? onHost(box.sigma),
    source: own('source', 'finite', varying) ?? onHost(box.source),
    exact: own('exact', 'finite', varying) ?? box.exact,
    initial: own('initial', 'finite', {}) ?? box.time?.initial ?? { name: 'time.initial', kind: 'constant', value: 0 },
  };
}

function checkInterface(input: unknown, box: Box): CheckedInterface {
  const { levelSet, inside, outside, jump = 0, fluxJump = 0 } = checkKeys('interface', input, keysOf.interface);
  const { steady, varying } = scopesOf(box.time !== undefined);
  const surface = { ...varying, onSurface: true };
  return {
    levelSet: checkLevelSet('interface.levelSet', levelSet, box.grid, steady),
    sides: [checkMaterial('interface.inside', inside, box), checkMaterial('interface.outside', outside, box)],
    jump: checkHostField('interface.jump', jump, box.grid, 'finite', surface),
    fluxJump: checkHostField('interface.fluxJump', fluxJump, box.grid, 'finite', surface),
  };
}

function curvatureWarnings(levelSet: CheckedLevelSet, fields: readonly CheckedHostField[]): string[] {
  if (levelSet.kind !== 'mesh') return [];
  const reason = 'a mesh is flat between its edges, so its curvature is rough';
  return fields
    .filter((field) => field.kind === 'formula' && field.namesCurvature)
    .map(({ name }) => `${name}: uses kappa, but ${reason}. Give the level set as an expression or an array.`);
}

export function checkEmbedded(problem: { body?: unknown; interface?: unknown }, box: Box): Embedded {
  const body = problem.body === undefined ? undefined : checkBody(problem.body, box);
  const surface = problem.interface === undefined ? undefined : checkInterface(problem.interface, box);
  const warnings = [
    ...(body ? curvatureWarnings(body.levelSet, [body.a, body.b, body.value]) : []),
    ...(surface ? curvatureWarnings(surface.levelSet, [surface.jump, surface.fluxJump]) : []),
  ];
  return { body, interface: surface, warnings };
}
