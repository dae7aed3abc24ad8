/** The grids of a saddle-point system, joined into a cycle. */
import type { Preconditioner } from '../operator/system.ts';
import type { Stream } from '../gpu/stream.ts';
import { directSolver } from '../multigrid/bottom.ts';
import { Cycle, type CycleLevel, type Levels } from '../multigrid/cycle.ts';
import { eliminateWithPivoting } from '../multigrid/pivoting.ts';
import { Operator } from './operator.ts';
import type { Relax } from './blocks.ts';
import { boxLineSweep, distributiveLineSweep } from './relax-lines.ts';
import { boxSweep, distributiveSweep } from './relax-points.ts';
import type { Shape } from './shape.ts';
import { coarsenSolids, placeSolids } from './solids.ts';
import { createTransfer } from './transfer.ts';

const sweeps = {
  box: boxSweep,
  distributive: distributiveSweep,
  'box-line': boxLineSweep,
  'distributive-line': distributiveLineSweep,
};

export interface Preconditioning {
  readonly finest: Operator;
  readonly precondition: Preconditioner;
  /** How many cycles one application starts. */
  readonly cyclesEach: number;
}

function relaxationOf({ problem }: Shape, hasSolids: boolean): keyof typeof sweeps {
  if (problem.solver.relaxation !== 'auto') return problem.solver.relaxation;
  const loaded = problem.pores && problem.walls.some(({ kind }) => kind === 'open');
  return hasSolids || loaded || problem.collocated ? 'box' : 'distributive';
}

function joinLevels(fine: Operator, coarse: Operator, sweep: readonly Relax[], scratch: GPUBuffer): CycleLevel {
  const scales = fine.drag ? coarsenSolids(fine, coarse, scratch) : undefined;
  const [restrict, prolong] = [createTransfer('restrict', fine, coarse), createTransfer('prolong', coarse, fine)];
  return {
    unknowns: [fine.shape.cellCount, coarse.shape.cellCount],
    smooth(vectors, count, stage) {
      if (stage === 'from-zero') fine.run('saddle/start', fine.shape.stride, { x: vectors.x, b: vectors.b });
      for (let done = 0; done < count; done++) for (const relax of sweep) relax(vectors);
    },
    restrict(vectors, { b }) {
      fine.residual(vectors, scratch);
      restrict(scratch, b, scales);
    },
    prolong: (x, coarseX) => prolong(coarseX, x, scales && [scales[1], scales[0]]),
  };
}

/** The matrix is indefinite, so its elimination needs pivoting. The kernels give its entries, in two words each. */
async function factorBottom(operator: Operator): Promise<Levels['bottom']> {
  const { stream, depth } = operator;
  const size = operator.shape.length;
  const buffer = stream.memory.allocate('matrix of the last grid', 8 * size * size);
  operator.run('saddle/dense-entries', size * size, { x: null, entries: buffer }, 'probing');
  const words = new Float32Array(await stream.read([{ buffer, bytes: buffer.size }]));
  stream.memory.free(buffer);
  const entries = new Float64Array(size * size).map((_, at) => words[2 * at] + words[2 * at + 1]);
  const { rows, columns, ...factors } = eliminateWithPivoting(size, entries);
  return { solve: directSolver(stream, factors, { rows, columns, depth }) };
}

export async function buildMultigrid(
  stream: Stream,
  shape: Shape,
  solid: Uint8Array | undefined,
): Promise<Preconditioning> {
  const { memory } = stream;
  const relaxation = relaxationOf(shape, solid !== undefined);
  const operators: Operator[] = [];
  for (let next: Shape | undefined = shape; next; next = next.coarser(relaxation.endsWith('line'))) {
    operators.push(new Operator(stream, next, operators.length, solid !== undefined));
  }
  if (solid) placeSolids(operators[0], solid);

  // It holds a residual, or eight changes for each box of a colour.
  const scratch = memory.allocate('scratch vector', 4 * Math.max(shape.length, 8 * shape.halfCount));
  const coarser = operators.slice(1);
  const levels = coarser.map((coarse, depth) => {
    const fine = operators[depth];
    return joinLevels(fine, coarse, sweeps[relaxation](fine, scratch), scratch);
  });
  const coarseVectors = coarser.map(({ shape: { length } }) => ({
    x: memory.allocate('coarse correction', 4 * length),
    b: memory.allocate('coarse residual', 4 * length),
  }));
  const bottom = await factorBottom(operators.at(-1)!);
  const chosen = shape.problem.solver.cycle;
  // A V-cycle loses its rate over the many levels that stretched cells take.
  const cubic = shape.narrowest(shape.axes).length === shape.dimension;
  const suited = relaxation === 'distributive' && cubic && !solid ? 'V' : 'W';
  const plan = { kind: chosen === 'auto' ? suited : chosen, fineSweeps: 2, coarseSweeps: 2 } as const;
  const cycle = new Cycle(stream, { levels, coarseVectors, bottom }, plan);
  return { finest: operators[0], precondition: (vectors) => cycle.apply(vectors), cyclesEach: 1 };
}
