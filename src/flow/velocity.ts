/** The kernels that work on a caller's velocity: its divergence, and the subtraction of the pressure's gradient. */
import type { Launch, Resources } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import { perAxis } from '../problem/grid.ts';
import type { Cells } from './cells.ts';
import type { CheckedStep } from './check-calls.ts';
import { overCells, type Settings } from './settings.ts';
import { noView, type Floats, type Staging } from './staging.ts';

export class Velocity {
  readonly #stream: Stream;
  readonly #settings: Settings;
  readonly #cells: Cells;
  /** One for each component, or one for all. */
  readonly #arrays: readonly Floats[];
  readonly #solids: Floats | undefined;

  /** Records the loading of the step's fields. */
  constructor(stream: Stream, settings: Settings, cells: Cells, staging: Staging, step: CheckedStep) {
    this.#stream = stream;
    this.#settings = settings;
    this.#cells = cells;
    this.#arrays = step.velocity.map((resource) => staging.load(resource));
    this.#solids = step.solidVelocity && staging.load(step.solidVelocity);
  }

  /** The launch of flow/divergence. */
  divergence(source: GPUBuffer): Launch {
    const [[u, uView], [v, vView], [w, wView]] = perAxis((axis) => this.#component(axis));
    return this.#launch({ u, v, w, uView, vView, wView, source });
  }

  /** Records u −= β∇p, and the return of the result to the caller. */
  subtractGradient(pressure: GPUBuffer): void {
    const { grid, collocated } = this.#settings;
    for (let axis = 0; axis < grid.dimension; axis++) {
      const [velocity, view] = this.#component(axis);
      const component = { axis: perAxis((other) => other === axis), storesLast: this.#arrays.length > 1 };
      const launch = this.#launch({ component, velocity, view, pressure, beta: this.#cells.beta });
      this.#stream.dispatch(collocated ? 'flow/correct-cells' : 'flow/correct-faces', launch);
    }
    for (const array of this.#arrays) array.store();
  }

  #component(axis: number): [GPUBuffer | null, Resources[string]] {
    if (axis >= this.#settings.grid.dimension) return [null, noView];
    const [array, channel] = this.#arrays.length > 1 ? [this.#arrays[axis], 0] : [this.#arrays[0], axis];
    return [array.buffer, array.view(channel)];
  }

  #launch(resources: Resources): Launch {
    const { grid, collocated } = this.#settings;
    const solids = this.#solids;
    return overCells(this.#stream.context, this.#settings, {
      flags: { COLLOCATED: collocated, HAS_W: grid.dimension === 3, SOLIDS_MOVE: solids !== undefined },
      resources: {
        ...resources,
        marks: this.#cells.marks,
        solidVelocity: solids?.buffer ?? null,
        solidView: solids?.view(0) ?? noView,
      },
    });
  }
}
