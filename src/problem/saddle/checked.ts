/** A Stokes or poroelastic problem after validation, and the words of its format. */
import type { CheckedHostField, CheckedProblem, CheckedTime, Grid, Wall } from '../checked.ts';
import type { FieldName, SaddleSettings } from './types.ts';

const sharedKeys = [
  '$schema',
  'version',
  'equation',
  'grid',
  'layout',
  'force',
  'boundary',
  'exact',
  'solver',
] as const;

/** problem.schema.json is tested against these lists. */
export const saddleKeys = {
  stokes: [...sharedKeys, 'viscosity', 'solid'],
  poroelasticity: [...sharedKeys, 'lambda', 'mu', 'mobility', 'source', 'time'],
  stokesSide: ['velocity', 'pressure', 'slip'],
  poroelasticSide: ['displacement', 'traction', 'slip', 'pressure', 'flux'],
  exact: ['u', 'v', 'w', 'p'],
  time: ['end', 'steps', 'scheme'],
  solver: ['tolerance', 'maxIterations', 'method', 'relaxation', 'krylov', 'cycle'],
} as const;

export const saddleChoices = {
  equation: ['stokes', 'poroelasticity'],
  layout: ['staggered', 'collocated'],
  scheme: ['crank-nicolson', 'implicit-euler'],
  method: ['auto', 'transformed'],
  relaxation: ['auto', 'distributive', 'box', 'distributive-line', 'box-line'],
  krylov: ['auto', 'bicgstab', 'fgmres', 'none'],
  cycle: ['auto', 'V', 'W'],
} as const;

export interface SideData {
  /** An open side lets the normal component move: it has a traction, or in Stokes flow a pressure. */
  readonly kind: 'fixed' | 'slip' | 'open';
  /** The velocity, displacement or traction; empty if the side has none. */
  readonly vector: readonly CheckedHostField[];
  readonly pressure?: CheckedHostField;
  readonly flux?: CheckedHostField;
}

export type Side = SideData & Pick<Wall, 'side' | 'axis' | 'end'>;

/** What poroelasticity adds to Stokes flow. */
export interface Pores {
  readonly lambda: number;
  readonly mobility: number;
  readonly source: CheckedHostField;
  readonly time: CheckedTime;
  readonly scheme: (typeof saddleChoices.scheme)[number];
}

export interface CheckedSaddle {
  readonly grid: Grid;
  readonly collocated: boolean;
  /** The viscosity, or the shear modulus. */
  readonly mu: number;
  readonly force: readonly CheckedHostField[];
  readonly solid: CheckedHostField | undefined;
  readonly pores: Pores | undefined;
  readonly periodic: CheckedProblem['periodic'];
  readonly walls: readonly Side[];
  readonly exact: Partial<Record<FieldName, CheckedHostField>>;
  readonly solver: Required<SaddleSettings> & { readonly statesTolerance: boolean };
}

export function fieldsOfSide({ vector, pressure, flux }: SideData): CheckedHostField[] {
  return [...vector, pressure, flux].filter((field) => field !== undefined);
}

/** What makes up the right-hand side. */
export function dataOf({ force, pores, walls }: CheckedSaddle): CheckedHostField[] {
  return [...force, ...(pores ? [pores.source] : []), ...walls.flatMap(fieldsOfSide)];
}

/** Whether a side holds the component along `axis`, so that the whole cannot drift that way. */
export function isHeld(walls: readonly Side[], axis: number): boolean {
  return walls.some((wall) => wall.kind === 'fixed' || (wall.kind === 'slip' && wall.axis === axis));
}
