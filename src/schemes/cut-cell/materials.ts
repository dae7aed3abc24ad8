/** The fields of each side, at points that lie in that side: a side's formula need have no value elsewhere. */
import { extrapolatePositive } from '../../geometry/extrapolate.ts';
import { cellOf, nearestCentral, positionsWithin, sideOfRegion } from '../../geometry/regions.ts';
import type { CutCells } from '../../geometry/types.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedHostField, CheckedMaterial, CheckedProblem, Grid } from '../../problem/checked.ts';
import { checkSamplesAt, type Rule } from '../../problem/sample.ts';

/** Inside, then outside. */
export type Sided<Value> = readonly [Value, Value];

/** By side of the cut cells: none for each body, and then the two of an interface, or the problem's own. */
export type Materials = readonly (CheckedMaterial | undefined)[];

/** By side. A body has none, and `exact` may be missing on a side. */
export type FieldOf = (side: number) => CheckedHostField | undefined;

export function bothSides<Value>(valueOf: (side: number) => Value): Sided<Value> {
  return [valueOf(0), valueOf(1)];
}

export function materialsOf(problem: CheckedProblem): Materials {
  const bodies = problem.body ? [undefined] : [];
  if (problem.interface) return [...bodies, ...problem.interface.sides];
  const [beta, sigma, source] = [problem.beta, problem.sigma, problem.source].map(onHost);
  const initial = problem.time?.initial ?? { name: 'time.initial', kind: 'constant', value: 0 };
  return [...bodies, { beta, sigma, source, exact: problem.exact, initial }];
}

/** Each side's source or initial values, unless one field is given for all sides. */
export function fieldsOf(materials: Materials, key: 'source' | 'initial', given?: CheckedHostField): FieldOf {
  return (side) => materials[side] && (given ?? materials[side][key]);
}

/** Some of a list of vectors, which have 3 numbers each. */
export function vectorsAt(vectors: ArrayLike<number>, indices: ArrayLike<number>): Float64Array {
  return new Float64Array(3 * indices.length).map((_, at) => vectors[3 * indices[Math.floor(at / 3)] + (at % 3)]);
}

/** One point in each of some regions. Their positions are found when a formula first needs them, and kept. */
export class RegionPoints {
  readonly #cut: CutCells;
  readonly #grid: Grid;
  readonly #regions: ArrayLike<number>;
  readonly #offsets: ArrayLike<number>;
  readonly #positions: (Float64Array | undefined)[] = [];
  /** The points on each side. */
  readonly #members: (number[] | undefined)[] = [];

  /** `offsets` are from the centres of the regions' cells. */
  constructor(cut: CutCells, grid: Grid, regions: ArrayLike<number>, offsets: ArrayLike<number>) {
    this.#cut = cut;
    this.#grid = grid;
    this.#regions = regions;
    this.#offsets = offsets;
  }

  /** Checked, as constants already are. NaN on a side that has no field. A wall gives the `faceOf` each region. */
  sample(fieldOf: FieldOf, rule: Rule, time = 0, faceOf?: (region: number) => number): Float64Array {
    const fields = Array.from({ length: this.#cut.levelSets.length + 1 }, (_, side) => fieldOf(side));
    const constants = fields.map((field) => (field?.kind === 'constant' ? field.value : NaN));
    const values = new Float64Array(this.#regions.length);
    for (let point = 0; point < values.length; point++)
      values[point] = constants[sideOfRegion(this.#cut, this.#regions[point])];
    fields.forEach((field, side) => {
      if (!field || field.kind === 'constant') return;
      const members = this.membersOn(side);
      const points = { positions: this.positionsOn(side) };
      const samples =
        field.kind === 'array'
          ? Float64Array.from(members, (point) =>
              faceOf ? field.data[faceOf(this.#regions[point])] : this.#readCells(field.data, point, rule),
            )
          : field.evaluateAt(points, time);
      checkSamplesAt(field.name, samples, rule, points, this.#grid);
      members.forEach((point, entry) => (values[point] = samples[entry]));
    });
    return values;
  }

  /** From cells centred on the point's side. β scales Neumann data, so it alone needs more than the nearest value. */
  #readCells(data: ArrayLike<number>, point: number, rule: Rule): number {
    const [cut, region] = [this.#cut, this.#regions[point]];
    if (rule !== 'positive') return data[cellOf(cut, nearestCentral(cut, region))];
    return extrapolatePositive(
      cut,
      data,
      region,
      [0, 1, 2].map((axis) => this.#offsets[3 * point + axis]),
    );
  }

  membersOn(side: number): number[] {
    const isMember = (point: number): boolean => sideOfRegion(this.#cut, this.#regions[point]) === side;
    return (this.#members[side] ??= Array.from(this.#regions, (_, point) => point).filter(isMember));
  }

  positionsOn(side: number): Float64Array {
    const members = this.membersOn(side);
    return (this.#positions[side] ??= positionsWithin(
      this.#cut,
      members.map((point) => this.#regions[point]),
      vectorsAt(this.#offsets, members),
    ));
  }
}
