/** A problem with a body or an interface: the plain box, with the cut cells as its special rows. */
import { assemble, type Assembly, type Blueprint } from '../elliptic/assembly.ts';
import { maskOf } from '../elliptic/coefficients.ts';
import type { Exact } from '../elliptic/error.ts';
import { readFaceFluxes, readSideFluxes, totalFluxes } from '../elliptic/fluxes.ts';
import { operandsOf, recordRead, run, shiftOf, type Fields } from '../elliptic/run.ts';
import type { Setup } from '../elliptic/setup.ts';
import { readCells } from '../elliptic/transfer.ts';
import type { InterfaceValues, SideValues } from '../elliptic/types.ts';
import { INSIDE, OUTSIDE } from '../geometry/box.ts';
import type { Workshop } from '../gpu/runner.ts';
import { onHost } from '../problem/check-embedded.ts';
import type { CheckedField, CheckedProblem } from '../problem/checked.ts';
import { cellLattice } from '../problem/grid.ts';
import { sample } from '../problem/sample.ts';
import type { FieldOf } from './discretise-cells.ts';
import { addSurfaceTerms, sourceTerms, specialRows } from './discretise-closures.ts';
import { surfaceResults, type SideResults, type ValueOf } from './discretise-results.ts';
import { discretise, type Discretisation } from './discretise.ts';
import { correctFaceFluxes } from './face-fluxes.ts';
import { substructuring } from './nnis.ts';
import { Subdomains } from './subdomains.ts';
import { surfaceReader } from './surface-reader.ts';

function fieldsOf(discretisation: Discretisation): Fields {
  const { materials, sampleCells, centroids } = discretisation;
  const either = (given: CheckedField | undefined, key: 'source' | 'initial'): FieldOf => {
    const field = given && onHost(given);
    return (side) => materials[side] && (field ?? materials[side][key]);
  };
  return {
    source(given, time) {
      const fieldOf = either(given, 'source');
      const special = addSurfaceTerms(
        discretisation,
        { closure: 'coupled', time },
        sourceTerms(discretisation, time, fieldOf),
      );
      return { name: 'source', cells: sampleCells(fieldOf, 'finite', time), special };
    },
    solution(guess) {
      const fieldOf = either(guess, 'initial');
      return { name: 'guess', cells: sampleCells(fieldOf, 'finite'), special: centroids.sample(fieldOf, 'finite') };
    },
  };
}

/** The simple iteration of Crockett, Colella and Graves is a cycle on the Dirichlet problems for each coupled residual. */
async function assembleFor(
  workshop: Workshop,
  problem: CheckedProblem,
  discretisation: Discretisation,
): Promise<Assembly> {
  const { krylov, method } = problem.solver;
  const blueprint: Blueprint = {
    cells: { ...discretisation.cells, solid: discretisation.cells.solid ?? 0 },
    special: specialRows(discretisation, 'coupled'),
    shift: shiftOf(problem),
    method: krylov === 'auto' ? 'fgmres' : krylov,
  };
  if (method !== 'ccg') return assemble(workshop, problem, blueprint);
  const { multigrid } = await assemble(workshop, problem, {
    ...blueprint,
    special: specialRows(discretisation, 'dirichlet'),
  });
  return assemble(workshop, problem, {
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

export function interfaceValues(discretisation: Discretisation, valueOf: ValueOf, time: number): InterfaceValues {
  const sideOf = ({ values, normalDerivatives, gradients }: SideResults): SideValues => ({
    values,
    normalDerivatives,
    gradients,
  });
  const [inside, outside] = surfaceResults(discretisation, valueOf, time);
  const { positions, areas } = discretisation.cut.patches;
  const normals = discretisation.surface.normals.slice();
  return {
    positions: positions.slice(),
    normals,
    areas: areas.slice(),
    ...(inside && { inside: sideOf(inside) }),
    outside: sideOf(outside!),
  };
}

export async function setUpSurface(workshop: Workshop, problem: CheckedProblem): Promise<Setup> {
  const { stream } = workshop;
  const { grid } = problem;
  const discretisation = discretise(problem, maskOf(sample(onHost(problem.solid), cellLattice(grid)), grid));
  const assembly = await assembleFor(workshop, problem, discretisation);
  const reader = surfaceReader(stream, discretisation, assembly);
  const parts = { discretisation, reader, coupled: assembly };
  const sides = problem.solver.method === 'nnis' ? await Subdomains.build(workshop, problem, parts) : undefined;
  const outerMethod = sides && substructuring.bind(undefined, sides);
  const job = { workshop, problem, assembly, fields: fieldsOf(discretisation), outerMethod };
  const scale = (): number => 2 ** assembly.loader.solutionExponent;
  const nearSurface = (): Promise<ValueOf> => reader.read(operandsOf(assembly).x, scale());
  let solutionTime = 0;

  return {
    async solve(request) {
      const { time, warnings, ...result } = await run(job, request);
      solutionTime = time;
      const [sides, valueOf] = [await readSideFluxes(stream, assembly), await nearSurface()];
      correctFaceFluxes(discretisation, sides, valueOf, { time, sidesOnly: true });
      const fluxes = totalFluxes(grid, sides);
      if (problem.body) fluxes.body = 0 - surfaceResults(discretisation, valueOf, time)[OUTSIDE]!.flux;
      return { ...result, warnings: [...discretisation.warnings, ...warnings], fluxes };
    },
    async read() {
      const values = await readCells(stream, assembly.box.operator, operandsOf(assembly).x, scale());
      if (problem.body) discretisation.cut.sides.forEach((side, cell) => side === INSIDE && (values[cell] = NaN));
      return values;
    },
    recordRead: (target) => recordRead(stream, assembly, target),
    async readFluxes() {
      const faces = await readFaceFluxes(stream, assembly);
      correctFaceFluxes(discretisation, faces, await nearSurface(), { time: solutionTime, sidesOnly: false });
      return faces;
    },
    readInterface: async () => interfaceValues(discretisation, await nearSurface(), solutionTime),
    exact: () => exactOf(discretisation, solutionTime),
  };
}
