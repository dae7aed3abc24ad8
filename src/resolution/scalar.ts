/** Says where the grid or the step of a scalar problem is too coarse. */
import type { Setup } from '../solve/setup.ts';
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

/** The normal for data on a surface. It is oblique, so that no term of a formula vanishes. */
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
  const levelSets = [problem.body, problem.interface].flatMap((surface) => surface?.levelSet ?? []);
  if (levelSets.length === 0) return undefined;
  const { createLevelSet } = await import('../schemes/on-demand.ts');
  return new Surface(levelSets, (levelSet) => createLevelSet(levelSet, problem.grid, problem.periodic).shape);
}

function subjectsOf(problem: CheckedProblem, source: CheckedField | undefined, surface?: Surface): Subject[] {
  const { grid, time, body, interface: between, solid, walls } = problem;
  const open = openRegion(solid, grid);
  const materialSides = (between ? [0, 1] : [0]).map((side) => (body ? side + 1 : side));
  const outside = body && surface!.region([materialSides], open);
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
    return fields.map((field, side) => ({
      ...setting,
      field: field!,
      region: surface!.region([[materialSides[side]]], open),
    }));
  });

  const onSurface = (data: Data[], ...sides: number[][]): Subject[] => {
    const setting = {
      ...box,
      region: surface!.region(sides, open),
      surface: { ...NORMAL, kappa: 1 / longestSide(grid) },
    };
    return data.map((entry) => ({ ...setting, ...entry }));
  };
  const jumps: Data[] | undefined = between && [
    { field: between.jump, role: 'level' },
    { field: between.fluxJump, role: 'density' },
  ];
  return [
    ...inCells,
    {
      ...box,
      extent: atStart,
      field: solid,
      role: 'wall',
      region: body && surface!.region([materialSides], undefined),
    },
    ...(problem.velocity ?? []).map((field): Subject => ({ ...box, extent: atStart, field, role: 'density' })),
    ...wallSubjects(box, walls, conditionData),
    ...(body ? onSurface(conditionData(body), [0], materialSides) : []),
    ...(jumps ? onSurface(jumps, [materialSides[0]], [materialSides[1]]) : []),
  ];
}

/** Runs after a solve. A `source` that was passed to the solve replaces the problem's own. */
export async function scalarWarnings(
  problem: CheckedProblem,
  source: CheckedField | undefined,
  solved: Pick<Setup, 'readPatches'> & Partial<Pick<Setup, 'problem'>>,
): Promise<string[]> {
  const surface = await surfaceOf(problem);
  const warnings = fieldWarnings(subjectsOf(problem, source, surface));
  if (!problem.velocity) return warnings;
  const flow = { ...problem, ...solved.problem?.(), velocity: problem.velocity, givenSource: source, surface };
  return [...warnings, ...inflowWarnings(flow), ...smearingWarnings(flow, await solved.readPatches())];
}
