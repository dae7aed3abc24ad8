/** What each cell holds: fluid of some density, a solid or air. */
import { maskOf } from '../operator/coefficients.ts';
import { readBuffer } from '../operator/transfer.ts';
import type { EncodeUpdateOptions } from '../solve/types.ts';
import type { Stream } from '../gpu/stream.ts';
import type { CheckedField } from '../problem/checked.ts';
import { cellLattice } from '../problem/grid.ts';
import { checkSamples, sample, type Samples } from '../problem/sample.ts';
import { fieldNames, type CheckedFields } from './check-calls.ts';
import { overCells, type Settings } from './settings.ts';
import { noView, type Staging } from './staging.ts';

/** The coefficients that a projection starts with, as the solver takes them. */
export interface FirstCells {
  readonly beta: number | Float32Array<ArrayBuffer>;
  readonly solid: Uint8Array | undefined;
}

export async function sampleCells(stream: Stream, { grid, density, solid }: Settings): Promise<FirstCells> {
  const samplesOf = async (field: CheckedField): Promise<Samples> =>
    field.kind === 'buffer' ? readBuffer(stream, field.buffer, grid.cellCount) : sample(field, cellLattice(grid));
  const densities = await samplesOf(density);
  checkSamples('density', densities, 'positive', cellLattice(grid));
  return {
    beta:
      typeof densities === 'number' ? Math.fround(1 / densities) : new Float32Array(densities).map((rho) => 1 / rho),
    solid: maskOf(await samplesOf(solid), grid),
  };
}

export class Cells {
  /** 1/ρ */
  readonly beta: GPUBuffer;
  /** 0 in the fluid. See shaders/flow/box.wgsl. */
  readonly marks: GPUBuffer;
  readonly #stream: Stream;
  readonly #settings: Settings;
  /** There from the first update that may bring air. */
  #sigma: GPUBuffer | undefined;

  constructor(stream: Stream, settings: Settings, { beta, solid }: FirstCells) {
    const { memory } = stream;
    const count = settings.grid.cellCount;
    this.beta = memory.holding('inverse density', typeof beta === 'number' ? new Float32Array(count).fill(beta) : beta);
    this.marks = solid
      ? memory.holding('cell marks', new Float32Array(solid))
      : memory.allocate('cell marks', 4 * count);
    this.#stream = stream;
    this.#settings = settings;
  }

  /** Records the taking of new fields, and returns what the solver must take in turn. */
  update(fields: CheckedFields, staging: Staging): EncodeUpdateOptions {
    const stream = this.#stream;
    const { beta, marks } = this;
    const inputs = fieldNames.flatMap((name) => {
      const floats = fields[name] && staging.load(fields[name]);
      return [
        [name, floats?.buffer ?? null],
        [`${name}View`, floats?.view(0) ?? noView],
      ];
    });
    const params = { given: fieldNames.map((name) => name in fields) };
    const resources = { ...Object.fromEntries(inputs), params, beta, marks };
    stream.dispatch('flow/take-cells', overCells(stream.context, this.#settings, { resources }));

    if (fields.air || fields.density) this.#sigma ??= stream.memory.allocate('free surface', marks.size);
    const sigma = this.#sigma;
    if (sigma) {
      const launch = overCells(stream.context, this.#settings, { resources: { beta, marks, sigma } });
      stream.dispatch('flow/free-surface', launch);
    }
    return { beta: fields.density && beta, sigma, solid: marks };
  }
}
