/** The fields of each side, at points that lie in that side: a side's formula need have no value elsewhere. */
import { cellOf, nearestCentral, positionsWithin, sideOfRegion } from '../geometry/regions.ts';
import type { CutCells } from '../geometry/types.ts';
import type { CheckedField, CheckedHostField, CheckedMaterial, CheckedProblem, Grid } from '../problem/checked.ts';
import { checkSamplesAt, type Rule, sampleAt } from '../problem/sample.ts';

/** Inside, then outside. */
export type Sided<Value> = readonly [Value, Value];

/** A body has none inside. */
export type Materials = Sided<CheckedMaterial | undefined>;

export function bothSides<Value>(valueOf: (side: number) => Value): Sided<Value> {
  return [valueOf(0), valueOf(1)];
}

export function materialsOf(problem: CheckedProblem): Materials {
  if (problem.interface) return problem.interface.sides;
  const onHost = (field: CheckedField): CheckedHostField => {
    if (field.kind === 'buffer') throw new Error(`${field.name} is a buffer, which no problem with a body has.`);
    return field;
  };
  const [beta, sigma, source] = [problem.beta, problem.sigma, problem.source].map(onHost);
  const initial = problem.time?.initial ?? { name: 'time.initial', kind: 'constant', value: 0 };
  return [undefined, { beta, sigma, source, exact: problem.exact, initial }];
}

/** One point in each of some regions. Their positions are found when a formula first needs them, and kept. */
export class RegionPoints {
  readonly #cut: CutCells;
  readonly #grid: Grid;
  readonly #regions: ArrayLike<number>;
  readonly #offsets: Float64Array;
  readonly #positions: (Float64Array | undefined)[] = [];
  /** The points on each side. */
  readonly #members: Sided<number[]> = [[], []];

  /** `offsets` are from the centres of the regions' cells. */
  constructor(cut: CutCells, grid: Grid, regions: ArrayLike<number>, offsets: ArrayLike<number>) {
    this.#cut = cut;
    this.#grid = grid;
    this.#regions = regions;
    this.#offsets = Float64Array.from(offsets);
    for (let point = 0; point < regions.length; point++) this.#members[sideOfRegion(cut, regions[point])].push(point);
  }

  /** NaN on a side that has no field. An array is read at `indexOf` a region: by default a cell centred on its side. */
  sample(
    fieldOf: (side: number) => CheckedHostField | undefined,
    rule: Rule,
    time = 0,
    indexOf = (region: number): number => cellOf(this.#cut, nearestCentral(this.#cut, region)),
  ): Float64Array {
    const values = new Float64Array(this.#regions.length).fill(NaN);
    this.#members.forEach((members, side) => {
      const field = fieldOf(side);
      if (!field || members.length === 0) return;
      const points = { positions: field.kind === 'constant' ? new Float64Array(0) : this.#positionsOn(side) };
      const samples =
        field.kind === 'array'
          ? Float64Array.from(members, (point) => field.data[indexOf(this.#regions[point])])
          : sampleAt(field, points, this.#grid, time);
      checkSamplesAt(field.name, samples, rule, points, this.#grid);
      for (let entry = 0; entry < members.length; entry++) {
        values[members[entry]] = typeof samples === 'number' ? samples : samples[entry];
      }
    });
    return values;
  }

  #positionsOn(side: number): Float64Array {
    const members = this.#members[side];
    const offsetAt = (_: number, at: number): number => this.#offsets[3 * members[Math.floor(at / 3)] + (at % 3)];
    return (this.#positions[side] ??= positionsWithin(
      this.#cut,
      members.map((point) => this.#regions[point]),
      new Float64Array(3 * members.length).map(offsetAt),
    ));
  }
}
