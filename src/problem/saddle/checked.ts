/** A Stokes or poroelastic problem after validation. */
import type { CheckedHostField, CheckedProblem, CheckedTime, Grid, Wall } from '../checked.ts';
import type { poroelasticity } from '../format/saddle.ts';
import type { Output } from '../format/schema.ts';
import type { FieldName, SaddleSettings } from './types.ts';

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
  readonly scheme: Output<typeof poroelasticity>['time']['scheme'];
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
