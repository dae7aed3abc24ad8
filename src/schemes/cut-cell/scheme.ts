/** A problem with a body or an interface: the cut cells are the band. */
import type { Workspace } from '../../gpu/runner.ts';
import { assemble, type DiscreteOperator, type SolverChoice } from '../../operator/assembly.ts';
import { maskOf } from '../../operator/coefficients.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedField, CheckedProblem } from '../../problem/checked.ts';
import { cellLattice } from '../../problem/grid.ts';
import { sample } from '../../problem/sample.ts';
import { errorOf } from '../../solve/error.ts';
import type { Answer, Prepared, Scheme } from '../../solve/scheme.ts';
import { addSurfaceTerms, bandRows } from './closures.ts';
import { discretise } from './discretise.ts';
import { nearSurface, type Embedding } from './embedding.ts';
import { fieldsOf } from './materials.ts';
import { substructuring } from './nnis.ts';
import { interfaceValues } from './results.ts';
import { Subdomains } from './subdomains.ts';

/** Sets up `nnis`, or `ccg`: Crockett, Colella and Graves's cycle on the Dirichlet problems for each coupled residual. */
async function splitMethod(
  workspace: Workspace,
  problem: CheckedProblem,
  embedding: Embedding,
  operator: DiscreteOperator,
  usual: SolverChoice,
): Promise<Prepared> {
  if (problem.solver.method === 'ccg') {
    const { multigrid } = await assemble(workspace, problem, embedding.operatorOf('dirichlet'), usual);
    return {
      assembly: await assemble(workspace, problem, operator, {
        ...usual,
        method: 'none',
        preconditioner: (vectors) => multigrid!.cycle.apply(vectors),
      }),
    };
  }
  const assembly = await assemble(workspace, problem, operator, usual);
  return {
    assembly,
    outerMethod: substructuring.bind(undefined, await Subdomains.build(workspace, problem, embedding, assembly)),
  };
}

/** All of a scheme but how its solution is read in the cells. */
export function surfaceScheme(problem: CheckedProblem, embedding: Embedding): Omit<Scheme, 'error'> {
  const { discretisation } = embedding;
  const { materials, centroids, volumes, warnings } = discretisation;
  const operator = embedding.operatorOf('coupled');
  const atCentroids = (key: 'source' | 'initial', given: CheckedField | undefined, time = 0): Float64Array =>
    centroids.sample(fieldsOf(materials, key, given && embedding.restate(onHost(given))), 'finite', time);
  return {
    operator,
    warnings,
    source(given, time) {
      const withRows = embedding.sampleAround('source', given && onHost(given), time);
      const terms = atCentroids('source', given, time).map((source, row) => source * volumes[row]);
      const withJumps = (withoutJump: boolean) =>
        withRows(addSurfaceTerms(discretisation, { closure: 'coupled', time, withoutJump }, terms.slice()));
      return { ...withJumps(false), withoutJump: () => withJumps(true) };
    },
    solution: (guess) => embedding.sampleAround('initial', guess && onHost(guess), 0)(atCentroids('initial', guess)),
    prepare: ['nnis', 'ccg'].includes(problem.solver.method)
      ? (workspace, usual) => splitMethod(workspace, problem, embedding, operator, usual)
      : undefined,
    interfaceValues: async (answer) =>
      interfaceValues(
        discretisation,
        (await answer.nearBand()).map((part) => nearSurface(embedding, part)),
      ),
  };
}

export function cutCellScheme(problem: CheckedProblem): Scheme {
  const { grid } = problem;
  const discretisation = discretise(problem, maskOf(sample(onHost(problem.solid), cellLattice(grid)), grid));
  const { cut, cells, materials, sampleCells } = discretisation;
  async function values(answer: Answer): Promise<Float64Array> {
    const values = await answer.cells();
    if (problem.body) cut.sides.forEach((side, cell) => !materials[side] && (values[cell] = NaN));
    return values;
  }
  return {
    ...surfaceScheme(problem, {
      discretisation,
      volume: 1,
      unknownOf: (unknown) => unknown,
      operatorOf: (closure) => ({ cells, band: bandRows(discretisation, closure), weighsRows: true }),
      restate: (field) => field,
      sampleAround(key, given, time) {
        const cells = sampleCells(fieldsOf(materials, key, given), 'finite', time);
        return (band) => ({ name: key === 'source' ? key : 'guess', cells, band });
      },
    }),
    values,
    async error(answer) {
      if (!materials.some((material) => material?.exact)) return undefined;
      const exact = sampleCells((side) => materials[side]?.exact, 'finite', answer.time);
      return errorOf(
        await values(answer),
        { values: exact, unknown: cut.sides.map((side) => (materials[side]?.exact ? 0 : 1)) },
        grid,
      );
    },
  };
}
