/** The scalar solver on a device of the library's own. It is loaded only by a call that has no device. */
import type { Report, SolveOptions, Solver } from '../solve/types.ts';
import { checkSolveOptions, solveOptionKeys } from '../problem/check-calls.ts';
import { checkOnDemand } from '../problem/check-on-demand.ts';
import { unsupported } from '../problem/check-values.ts';
import type { Problem } from '../problem/types.ts';
import { createOnBackend, solveOnBackend } from './calls.ts';
import { refuseBuffers } from './own-devices.ts';
import type { BackendOptions } from './types.ts';

type Create = (device: GPUDevice, problem: Problem) => Promise<Solver>;

function refuseRecording(call: string): never {
  const cure = 'Give createSolver the GPUDevice that owns the encoder, or use solve, read and update.';
  throw unsupported(call, 'recording on "wasm", or on any back end that is chosen by name', cure);
}

/** The caller cannot have an encoder or a buffer of the solver's device. */
function withoutRecording(solver: Solver): Solver {
  return {
    async solve(options) {
      refuseBuffers(options);
      return solver.solve(options);
    },
    async update(coefficients) {
      refuseBuffers(coefficients);
      return solver.update(coefficients);
    },
    read: () => solver.read(),
    readPatches: () => solver.readPatches(),
    readFluxes: () => solver.readFluxes(),
    readInterface: (points) => solver.readInterface(points),
    encode: () => refuseRecording('encode'),
    encodeRead: () => refuseRecording('encodeRead'),
    encodeUpdate: () => refuseRecording('encodeUpdate'),
    readResidual: async () => refuseRecording('readResidual'),
    destroy: () => solver.destroy(),
  };
}

export async function createScalar(create: Create, choice: unknown, problem: Problem): Promise<Solver> {
  const checked = await checkOnDemand(problem);
  refuseBuffers(problem);
  return withoutRecording(await createOnBackend(choice, checked, (device) => create(device, problem)));
}

export async function solveScalar(
  create: Create,
  problem: Problem,
  options: SolveOptions & BackendOptions,
): Promise<[Float64Array, Report]> {
  const checked = await checkOnDemand(problem);
  [problem, options].forEach(refuseBuffers);
  return solveOnBackend(options, {
    problem: checked,
    optionKeys: solveOptionKeys,
    checkOptions: (rest: SolveOptions) => checkSolveOptions(rest, checked),
    create: (device) => create(device, problem),
  });
}
