/** A problem with a velocity or with local refinement. A plain grid is a composite one without patches. */
import type { FluxesOf } from '../../operator/fluxes.ts';
import { readFluxes, type Fields } from '../../solve/discrete-problem.ts';
import { run } from '../../solve/run.ts';
import type { Setup } from '../../solve/setup.ts';
import { readValues, valuesOf, type Part, type Solution } from '../../operator/solution.ts';
import { mapReadout, read, readBuffer, together, type Readout } from '../../operator/transfer.ts';
import type { Workspace } from '../../gpu/runner.ts';
import type { CheckedField, CheckedHostField, CheckedProblem } from '../../problem/checked.ts';
import { cellLattice } from '../../problem/grid.ts';
import { sample } from '../../problem/sample.ts';
import { boxScheme } from './boxes.ts';
import { baseFluxes } from './fluxes.ts';
import { leafError, nodeValues, patchesOf } from './results.ts';
import type { PartValues } from './scheme.ts';

export async function setUpComposite(workspace: Workspace, given: CheckedProblem): Promise<Setup> {
  const { stream } = workspace;
  const { grid, refine, exact } = given;
  const onHost = async (field: CheckedField): Promise<CheckedHostField> =>
    field.kind === 'buffer'
      ? { name: field.name, kind: 'array', data: await readBuffer(stream, field.buffer, grid.cellCount) }
      : field;
  const own = async (field: CheckedField): Promise<CheckedHostField> =>
    field.kind === 'array' ? { ...field, data: field.data.slice() } : onHost(field);
  const coefficients = { beta: await own(given.beta), sigma: await own(given.sigma), solid: await own(given.solid) };
  const problem = { ...given, ...coefficients, source: await onHost(given.source) };
  const scheme =
    refine && (problem.body || problem.interface)
      ? await (await import('./surface.ts')).surfaceScheme(workspace, problem, refine.levels)
      : await boxScheme(workspace, problem);
  const { assembly, network, outerMethod, reported, materials, interfaceValues, innerCycles = () => 0 } = scheme;
  let values: Float64Array = new Float64Array(0);
  let latest: Solution;
  const onCells = (part: Part): Readout<PartValues> =>
    mapReadout(valuesOf(stream, assembly, part), (values) => ({ values, time: part.time }));
  const fields: Fields = {
    ...scheme.fields,
    async withOutlets(source, time, base) {
      const cells = (source.cells as Float64Array).slice();
      scheme.addOutletTerms(cells, time, base && (await read(stream, valuesOf(stream, assembly, base))));
      return { ...source, cells };
    },
    reactions: () => ({ name: 'sigma', cells: network.reactions }),
  };
  const fluxesOf: FluxesOf = (part, sidesOnly) =>
    mapReadout(onCells(part), (found) => [
      ...baseFluxes(problem, scheme, found, sidesOnly),
      ...((sidesOnly && scheme.bodyFluxes?.(found)) || []),
    ]);
  const discrete = { workspace, problem, assembly, fields, fluxesOf, outerMethod };
  // An array lies on the base grid, so the solution is compared with it there.
  const exactOnBase = exact?.kind === 'array' && !problem.interface ? exact : undefined;

  return {
    async solve(request) {
      const source = request.source ?? (given.source.kind === 'buffer' ? given.source : undefined);
      const hostFields = {
        source: source && (await onHost(source)),
        guess: request.guess && (await onHost(request.guess)),
      };
      const cyclesBefore = innerCycles();
      const { solution, warnings, cycles, ...result } = await run(discrete, { ...request, ...hostFields });
      const [{ time }] = (latest = solution);
      values = await readValues(stream, assembly, solution);
      const error = !exactOnBase && workspace.untimed(() => leafError(reported, materials, values, time));
      return {
        ...result,
        cycles: cycles + innerCycles() - cyclesBefore,
        warnings: [...(scheme.warnings ?? []), ...warnings],
        ...(error && { error }),
      };
    },
    read: async () => nodeValues(reported, values, scheme.sideOf).slice(0, grid.cellCount),
    readPatches: async () => patchesOf(reported.mesh, nodeValues(reported, values, scheme.sideOf)),
    readFluxes: () => readFluxes(discrete, latest),
    readInterface: interfaceValues && (async () => interfaceValues(await read(stream, together(latest.map(onCells))))),
    exact: () => exactOnBase && { values: sample(exactOnBase, cellLattice(grid)) },
    coefficients: () => coefficients,
  };
}
