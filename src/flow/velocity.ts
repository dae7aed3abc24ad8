/** The kernels that work on a caller's velocity: its divergence, and the subtraction of the pressure's gradient. */
import type { Launch, Resources } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import { perAxis } from '../problem/grid.ts';
import type { Cells } from './cells.ts';
import type { CheckedStep } from './check-calls.ts';
import { overCells, type Settings } from './settings.ts';
import { noView, type Staging } from './staging.ts';

interface Velocity {
  /** The launch of flow/divergence. */
  divergence(source: GPUBuffer): Launch;
  /** Records u −= β∇p, and the return of the result to the caller. */
  subtractGradient(pressure: GPUBuffer): void;
}

/** Records the loading of the step's fields. */
export function loadVelocity(
  stream: Stream,
  settings: Settings,
  cells: Cells,
  staging: Staging,
  step: CheckedStep,
): Velocity {
  const { grid, collocated } = settings;
  const arrays = step.velocity.map((resource) => staging.load(resource));
  const solids = step.solidVelocity && staging.load(step.solidVelocity);
  const hasArrayForEach = arrays.length > 1;

  const components = perAxis((axis): [GPUBuffer | null, Resources[string]] => {
    if (axis >= grid.dimension) return [null, noView];
    const [array, channel] = hasArrayForEach ? [arrays[axis], 0] : [arrays[0], axis];
    return [array.buffer, array.view(channel)];
  });
  const flags = { COLLOCATED: collocated, HAS_W: grid.dimension === 3, SOLIDS_MOVE: solids !== undefined };
  const shared = { marks: cells.marks, solidVelocity: solids?.buffer ?? null, solidView: solids?.view(0) ?? noView };
  const launchWith = (own: Resources): Launch =>
    overCells(stream.context, settings, { flags, resources: { ...own, ...shared } });

  return {
    divergence(source) {
      const [[u, uView], [v, vView], [w, wView]] = components;
      return launchWith({ u, v, w, uView, vView, wView, source });
    },
    subtractGradient(pressure) {
      for (let axis = 0; axis < grid.dimension; axis++) {
        const [velocity, view] = components[axis];
        const component = { axis: perAxis((other) => other === axis), storesLast: hasArrayForEach };
        const launch = launchWith({ component, velocity, view, pressure, beta: cells.beta });
        stream.dispatch(collocated ? 'flow/correct-cells' : 'flow/correct-faces', launch);
      }
      for (const array of arrays) array.store();
    },
  };
}
