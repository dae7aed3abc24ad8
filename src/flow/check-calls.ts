/** Checks the arguments of a projection's methods. */
import { invalidInput } from '../errors.ts';
import { checkKeys } from '../problem/check-values.ts';
import { sideNames } from '../problem/grid.ts';
import { describe } from '../problem/wording.ts';
import { checkResource, type Requirement, type Resource } from './check-resource.ts';
import type { Settings } from './settings.ts';

export const fieldNames = ['density', 'solid', 'air'] as const;

export type CheckedFields = Partial<Record<(typeof fieldNames)[number], Resource>>;

export interface CheckedStep {
  /** One for each component, or one for all. */
  readonly velocity: readonly Resource[];
  readonly solidVelocity: Resource | undefined;
  readonly cycles: unknown;
}

function onCells({ grid }: Settings, name: string, components: number, written = false): Requirement {
  return { name, extent: grid.cells.slice(0, grid.dimension), components, written };
}

function checkComponents(list: unknown[], settings: Settings, limits: GPUSupportedLimits): Resource[] {
  const { dimension } = settings.grid;
  if (list.length !== dimension) {
    throw invalidInput('velocity', `a ${dimension}D flow has ${dimension} components, got ${describe(list)}.`);
  }
  return Array.from(list, (component, axis) => {
    const required = onCells(settings, `velocity[${axis}]`, 1, true);
    const extent = settings.collocated ? required.extent : required.extent.with(axis, required.extent[axis] + 1);
    return checkResource(component, { ...required, extent }, limits);
  });
}

function checkVectors(input: unknown, settings: Settings, limits: GPUSupportedLimits): Resource {
  const vectors = checkResource(input, onCells(settings, 'velocity', settings.grid.dimension, true), limits);
  const open = settings.sides.findIndex((kind, side) => side % 2 === 1 && (kind === 'inflow' || kind === 'outflow'));
  if (settings.collocated || open < 0) return vectors;
  const lack = `one vector for each cell leaves no place for the ${settings.sides[open]} through ${sideNames[open]}.`;
  throw invalidInput('velocity', `${lack} Pass a list with one array for each component.`);
}

/** One kernel cannot bind a buffer both to read it and to write it. */
function checkDistinct(resources: readonly Resource[], pressure: GPUBuffer): void {
  const names = new Map<object, string>([[pressure, 'pressure']]);
  for (const resource of resources) {
    const object = 'buffer' in resource ? resource.buffer : resource.texture;
    const other = names.get(object);
    if (other) throw invalidInput(resource.name, `is the same object as ${other}. Give it one of its own.`);
    names.set(object, resource.name);
  }
}

export function checkStep(
  input: unknown,
  settings: Settings,
  limits: GPUSupportedLimits,
  pressure: GPUBuffer,
): CheckedStep {
  const step = checkKeys('step', input, ['velocity', 'solidVelocity', 'cycles']);
  const velocity = Array.isArray(step.velocity)
    ? checkComponents(step.velocity, settings, limits)
    : [checkVectors(step.velocity, settings, limits)];
  const solidVelocity =
    step.solidVelocity === undefined
      ? undefined
      : checkResource(step.solidVelocity, onCells(settings, 'solidVelocity', settings.grid.dimension), limits);
  checkDistinct(solidVelocity ? [...velocity, solidVelocity] : velocity, pressure);
  return { velocity, solidVelocity, cycles: step.cycles };
}

export function checkFields(input: unknown, settings: Settings, limits: GPUSupportedLimits): CheckedFields {
  const fields = checkKeys('fields', input, fieldNames);
  const given = fieldNames.filter((name) => fields[name] !== undefined);
  return Object.fromEntries(
    given.map((name) => [name, checkResource(fields[name], onCells(settings, name, 1), limits)]),
  );
}
