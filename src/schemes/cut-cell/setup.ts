/** A problem with a body or an interface: the plain box, with the cut cells as its band rows. */
import { assemble, type Assembly, type Blueprint } from '../../operator/assembly.ts';
import { maskOf } from '../../operator/coefficients.ts';
import type { Exact } from '../../solve/error.ts';
import { boxFluxes, type FluxesOf } from '../../operator/fluxes.ts';
import { readFluxes, type Fields } from '../../solve/discrete-problem.ts';
import { onBox } from '../../operator/low-order.ts';
import { run, shiftOf } from '../../solve/run.ts';
import type { Setup } from '../../solve/setup.ts';
import { readValues, recordRead, type Part, type Solution } from '../../operator/solution.ts';
import { mapReadout, read, together, type Readout } from '../../operator/transfer.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedField, CheckedProblem } from '../../problem/checked.ts';
import { cellLattice } from '../../problem/grid.ts';
import { sample } from '../../problem/sample.ts';
import type { FieldOf } from './cells.ts';
import { addOutletTerms, sourceTerms, sourceWithJumps, bandRows } from './closures.ts';
import type { ValueOf } from '../../operator/links.ts';
import { bodyFluxes, interfaceValues } from './results.ts';
import { discretise, type Discretisation } from './discretise.ts';
import { correctFaceFluxes } from './face-fluxes.ts';
import { substructuring } from './nnis.ts';
import { Subdomains } from './subdomains.ts';
import { surfaceReader } from './surface-reader.ts';

function fieldsOf(discretisation: Discretisation, readNear: (part: Part) => Promise<ValueOf>): Fields {
  const { materials, sampleCells, centroids } = discretisation;
  const either = (given: CheckedField | undefined, key: 'source' | 'initial'): FieldOf => {
    const field = given && onHost(given);
    return (side) => materials[side] && (field ?? materials[side][key]);
  };
  return {
    source(given, time) {
      const fieldOf = either(given, 'source');
      const [cells, terms] = [sampleCells(fieldOf, 'finite', time), sourceTerms(discretisation, time, fieldOf)];
      return sourceWithJumps(discretisation, terms, time, (special) => ({ name: 'source', cells, special }));
    },
    async withOutlets(source, time, base) {
      const valueOf = base && (await readNear(base));
      return { ...source, special: addOutletTerms(discretisation, source.special!.slice(), time, valueOf) };
    },
    reactions: () => ({ name: 'sigma', cells: discretisation.cells.sigma, special: discretisation.reactions }),
    solution(guess) {
      const fieldOf = either(guess, 'initial');
      return { name: 'guess', cells: sampleCells(fieldOf, 'finite'), special: centroids.sample(fieldOf, 'finite') };
    },
  };
}

/** The simple iteration of Crockett, Colella and Graves is a cycle on the Dirichlet problems for each coupled residual. */
async function assembleFor(
  workspace: Workspace,
  problem: CheckedProblem,
  discretisation: Discretisation,
): Promise<Assembly> {
  const { krylov, method } = problem.solver;
  const blueprint: Blueprint = {
    cells: discretisation.cells,
    special: onBox(bandRows(discretisation, 'coupled')),
    shift: shiftOf(problem),
    method: krylov === 'auto' ? 'fgmres' : krylov,
    floatsWeakRegions: true,
  };
  if (method !== 'ccg') return assemble(workspace, problem, blueprint);
  const { multigrid } = await assemble(workspace, problem, {
    ...blueprint,
    special: onBox(bandRows(discretisation, 'dirichlet')),
  });
  return assemble(workspace, problem, {
    ...blueprint,
    method: 'none',
    preconditioner: (vectors) => multigrid!.cycle.apply(vectors),
  });
}

function exactOf({ materials, sampleCells, cut }: Discretisation, time: number): Exact | undefined {
  if (!materials.some((material) => material?.exact)) return undefined;
  const values = sampleCells((side) => materials[side]?.exact, 'finite', time);
  return { values, unknown: cut.sides.map((side) => (materials[side]?.exact ? 0 : 1)) };
}

export async function setUpSurface(workspace: Workspace, problem: CheckedProblem): Promise<Setup> {
  const { stream } = workspace;
  const { grid } = problem;
  const discretisation = discretise(problem, maskOf(sample(onHost(problem.solid), cellLattice(grid)), grid));
  const assembly = await assembleFor(workspace, problem, discretisation);
  const reader = surfaceReader(stream, discretisation, assembly);
  const parts = { discretisation, reader, coupled: assembly };
  const sides = problem.solver.method === 'nnis' ? await Subdomains.build(workspace, problem, parts) : undefined;
  const outerMethod = sides && substructuring.bind(undefined, sides);
  const near = ({ vector, exponent }: Part): Readout<ValueOf> => reader(vector, 2 ** exponent);
  const fluxesOf: FluxesOf = (part, sidesOnly) =>
    mapReadout(together([boxFluxes(stream, assembly)(part, sidesOnly), near(part)]), ([faces, valueOf]) => {
      correctFaceFluxes(discretisation, faces, valueOf, { time: part.time, sidesOnly });
      return sidesOnly ? [...faces, ...bodyFluxes(discretisation, valueOf, part.time)] : faces;
    });
  const fields = fieldsOf(discretisation, (part) => read(stream, near(part)));
  const discrete = { workspace, problem, assembly, fields, fluxesOf, outerMethod };
  let latest: Solution;

  return {
    async solve(request) {
      const { solution, warnings, ...result } = await run(discrete, request);
      latest = solution;
      return { ...result, warnings: [...discretisation.warnings, ...warnings] };
    },
    async read() {
      const values = await readValues(stream, assembly, latest);
      const { cut, materials } = discretisation;
      if (problem.body) cut.sides.forEach((side, cell) => !materials[side] && (values[cell] = NaN));
      return values;
    },
    recordRead: (target) => recordRead(stream, assembly, latest, target),
    readFluxes: () => readFluxes(discrete, latest),
    async readInterface() {
      const parts = latest.map((part) => mapReadout(near(part), (valueOf) => ({ valueOf, time: part.time })));
      return interfaceValues(discretisation, await read(stream, together(parts)));
    },
    exact: () => exactOf(discretisation, latest[0].time),
  };
}
