/** Says where the grid or the step of a scalar problem is too coarse. */
import type { Setup } from '../solve/setup.ts';
import { INSIDE, OUTSIDE } from '../geometry/box.ts';
import type { CheckedField, CheckedMaterial, CheckedProblem, Wall } from '../problem/checked.ts';
import { longestSide } from '../problem/grid.ts';
import { fieldWarnings } from './fields.ts';
import { inflowWarnings } from './inflow.ts';
import { moved, TIME } from './profile.ts';
import { openRegion, refinementOf, Surface } from './regions.ts';
import { smearingWarnings } from './smearing.ts';
import { wallSubjects, wholeBox, type Subject } from './subject.ts';

type Data = Pick<Subject, 'field' | 'role'>;
type Material = Record<keyof Omit<CheckedMaterial, 'exact'>, CheckedField | undefined>;

const materialRoles = { beta: 'conductivity', sigma: 'density', source: 'density', initial: 'level' } as const;

/** Oblique, so that no term of a formula drops out. */
const NORMAL = { nx: 0.6, ny: 0.64, nz: 0.48 };

function conditionData({ a, b, value }: Pick<Wall, 'a' | 'b' | 'value'>): Data[] {
  return [
    { field: a, role: 'density' },
    { field: b, role: 'density' },
    { field: value, role: a.kind === 'constant' && a.value === 0 ? 'density' : 'level' },
  ];
}

/** The code for shapes is loaded only by a problem that has one. */
async function surfaceOf(problem: CheckedProblem): Promise<Surface | undefined> {
  const levelSet = (problem.body ?? problem.interface)?.levelSet;
  if (!levelSet) return undefined;
  const { createLevelSet } = await import('../schemes/cut-cell/on-demand.ts');
  return new Surface(problem, () => createLevelSet(levelSet, problem.grid, problem.periodic).shape);
}

function subjectsOf(problem: CheckedProblem, source: CheckedField | undefined, surface?: Surface): Subject[] {
  const { grid, time, body, interface: between, solid, walls } = problem;
  const open = openRegion(solid, grid);
  const outside = body && surface!.region([OUTSIDE], open);
  const box = {
    ...wholeBox(grid, time),
    refinementAt: refinementOf(problem, surface),
    region: outside ?? open,
    cure: problem.solver.method === 'iim' ? '' : ', "refine" round it',
  };
  const atStart = { ...box.extent, max: moved(box.extent.max, TIME, 0) };

  const materials: readonly Material[] = between?.sides ?? [{ ...problem, initial: time?.initial }];
  const inCells = (Object.keys(materialRoles) as (keyof Material)[]).flatMap((key) => {
    const fields = materials.map((material) => (key === 'source' && source) || material[key]);
    const setting = { ...box, role: materialRoles[key], extent: key === 'source' ? box.extent : atStart };
    if (fields.every((field) => field === fields[0])) return fields[0] ? [{ ...setting, field: fields[0] }] : [];
    return fields.map((field, side) => ({ ...setting, field: field!, region: surface!.region([side], open) }));
  });

  const surfaceData: Data[] = between
    ? [
        { field: between.jump, role: 'level' },
        { field: between.fluxJump, role: 'density' },
      ]
    : body
      ? conditionData(body)
      : [];
  const onSurface = {
    ...box,
    region: surface?.region([INSIDE, OUTSIDE], open),
    surface: { ...NORMAL, kappa: 1 / longestSide(grid) },
  };
  return [
    ...inCells,
    { ...box, extent: atStart, field: solid, role: 'wall', region: body && surface!.region([OUTSIDE], undefined) },
    ...(problem.velocity ?? []).map((field): Subject => ({ ...box, extent: atStart, field, role: 'density' })),
    ...wallSubjects(box, walls, conditionData),
    ...surfaceData.map((data) => ({ ...onSurface, ...data })),
  ];
}

/** After a solve. `source` takes the place of the problem's own. */
export async function scalarWarnings(
  problem: CheckedProblem,
  source: CheckedField | undefined,
  solved: Pick<Setup, 'readPatches' | 'coefficients'>,
): Promise<string[]> {
  const warnings = fieldWarnings(subjectsOf(problem, source, await surfaceOf(problem)));
  if (!problem.velocity) return warnings;
  const flow = { ...problem, ...solved.coefficients?.(), velocity: problem.velocity, source: source ?? problem.source };
  return [...warnings, ...inflowWarnings(flow), ...smearingWarnings(flow, await solved.readPatches!())];
}
