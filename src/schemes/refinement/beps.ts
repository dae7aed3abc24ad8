/**
 * The two-level preconditioner of Bramble, Ewing, Pasciak and Schatz, as Mishev (1994) applies it to convection. With
 * 1 for the refined cells and 2 for the others, y = B⁻¹v is
 *
 *     y₁ = A₁₁⁻¹v₁,    y₂ = (C⁻¹[0, v₂ − A₂₁y₁])₂,    y₁ −= A₁₁⁻¹A₁₂y₂,
 *
 * where C is a symmetric matrix on the whole base grid. Multigrid solves the three subproblems.
 */
import { withOwnPools } from '../../gpu/own-pools.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { gcgLeastSquares } from '../../krylov/gcg-ls.ts';
import { indicesWhere, NONE } from '../../multigrid/groups.ts';
import { addEntries, parentsBuffer } from '../../multigrid/refined-levels.ts';
import { assemble, type Assembly, type DiscreteOperator, type SolverChoice } from '../../operator/assembly.ts';
import type { BandRows } from '../../operator/band-rows.ts';
import { valueAt } from '../../operator/coefficients.ts';
import { mapLinks } from '../../operator/links.ts';
import { operandsOf } from '../../operator/solution.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import type { Prepared } from '../../solve/scheme.ts';
import { materialsOf } from '../cut-cell/materials.ts';
import { compositeOperator, discretiseLeaves } from './discretise.ts';
import { NO_SIDE, openLeaves, type Leaves } from './leaves.ts';
import { Mesh } from './mesh.ts';

/** Well below what one outer iteration gains, and within what float32 vectors carry. */
const INNER = { tolerance: 1e-5, maxIterations: 60, hasGuess: false };

/** The rows of all cells of a grid that is not refined. */
export function allRows(problem: CheckedProblem): DiscreteOperator {
  const materials = materialsOf(problem);
  const open = openLeaves(new Mesh(problem.grid), problem.periodic, onHost(problem.solid));
  const leaves = { ...open, inBand: open.sides.map((side) => Number(side !== NO_SIDE)) };
  return compositeOperator(problem, materials, leaves, discretiseLeaves(problem, materials, leaves));
}

/** (A + Aᵀ)/2 keeps the diagonal, and shares each flow between the two ends of its link. */
export function symmetricPart(band: BandRows): BandRows {
  const { from, to, flows } = band.links;
  const [gains, conductances] = [new Float64Array(band.unknowns.at(-1)! + 1 || 0), band.links.conductances.slice()];
  flows?.forEach((flow, link) => {
    if (to[link] === NONE) return void (gains[from[link]] += flow);
    conductances[link] += Math.abs(flow) / 2;
    gains[from[link]] += flow / 2;
    gains[to[link]] -= flow / 2;
  });
  const reactions = band.reactions.map((reaction, row) => reaction + gains[band.unknowns[row]]);
  return {
    ...band,
    reactions,
    links: { ...band.links, conductances, lowOrderConductances: conductances, flows: undefined },
  };
}

/** A₁₁, with the same unknowns as A: the other cells become solid. `from` is the finer end of a link. */
function refinedPart(
  { cells, band }: DiscreteOperator,
  isRefined: (unknown: number) => boolean,
  ratio: number,
): DiscreteOperator {
  const { unknowns, volumes, reactions, links: all } = band!;
  const chosen = indicesWhere(all.from.length, (link) => isRefined(all.from[link]));
  const links = mapLinks(all, (values) => values.slice(0, chosen.length).map((_, at) => values[chosen[at]]));
  links.to.forEach((unknown, link) => {
    if (unknown === NONE || isRefined(unknown)) return;
    links.to[link] = NONE;
    links.lowOrderConductances[link] = links.conductances[link];
    links.wallShares![link] = 1 / (1 + ratio);
    // What flows in from a coarse cell belongs to A₁₂.
    if (links.flows) links.flows[link] = Math.max(links.flows[link], 0);
  });
  const isKept = (_: number, row: number): boolean => isRefined(unknowns[row]);
  const solid = (cells.solid as Uint8Array).map((is, cell) => is || Number(!isRefined(cell)));
  const rows = {
    unknowns: unknowns.filter(isKept),
    volumes: volumes.filter(isKept),
    reactions: reactions.filter(isKept),
  };
  return { cells: { ...cells, solid }, band: { ...band!, ...rows, links } };
}

/** GCG-LS on the composite matrix. */
export async function twoLevelMethod(
  workspace: Workspace,
  problem: CheckedProblem,
  { leaves: { mesh, nodes }, operator }: { leaves: Leaves; operator: DiscreteOperator },
  usual: SolverChoice,
): Promise<Prepared> {
  const { stream } = workspace;
  const isRefined = (unknown: number): boolean => nodes[unknown] !== unknown || unknown >= problem.grid.cellCount;
  const still = { ...problem, velocity: undefined };
  const base = allRows(problem.solver.coarseMatrix === 'diffusion' ? still : problem);
  const [apart, inner] = [withOwnPools(workspace), { shift: usual.shift, method: 'fgmres' } as const];
  const fine = await assemble(apart, problem, refinedPart(operator, isRefined, mesh.levels[0].ratio), inner);
  const coarse = await assemble(apart, still, { ...base, band: symmetricPart(base.band!) }, inner);

  const method: SolverChoice['method'] = (system, r) => {
    const { vectors, box, band } = assembly;
    const stageOf = (part: Assembly, isOwn: (unknown: number) => boolean) => {
      const unknowns = indicesWhere(
        nodes.length,
        (unknown) => isOwn(unknown) && !valueAt(operator.cells.solid, unknown),
      );
      const slots = parentsBuffer(stream, part.band!.placement, unknowns, (unknown) => band!.placement.slot(unknown));
      return { part, slots, factor: 2 ** (box.coefficients.exponent - part.box.coefficients.exponent) };
    };
    const stages = [stageOf(fine, isRefined), stageOf(coarse, (unknown) => !isRefined(unknown))];
    const defect = vectors.vector();
    return gcgLeastSquares(system, r, async (v, y) => {
      stream.clear(y);
      for (const { part, slots, factor } of [stages[0], stages[1], stages[0]]) {
        system.apply(y, defect);
        vectors.blend(defect, vectors.minusOne, vectors.one, v);
        const operands = operandsOf(part);
        stream.clear(operands.f);
        addEntries(stream, operands.f, slots, defect);
        system.cycles += (await part.system.solve(operands, INNER)).cycles;
        addEntries(stream, y, slots, operands.x, factor);
      }
    });
  };
  const assembly = await assemble(workspace, problem, operator, { ...usual, method });
  return { assembly };
}
