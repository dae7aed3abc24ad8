/**
 * The two-level preconditioner of Bramble, Ewing, Pasciak and Schatz, as Mishev (1994) applies it to convection. With
 * 1 for the refined cells and 2 for the others, y = B⁻¹v is
 *
 *     y₁ = A₁₁⁻¹v₁,    y₂ = (C⁻¹[0, v₂ − A₂₁y₁])₂,    y₁ −= A₁₁⁻¹A₁₂y₂,
 *
 * where C is a symmetric matrix on the whole base grid. Multigrid solves the three subproblems.
 */
import type { Coefficients } from '../../operator/coefficients.ts';
import { shiftOf } from '../../solve/run.ts';
import { operandsOf } from '../../operator/solution.ts';
import { NONE } from '../../operator/band-rows.ts';
import type { SystemParts } from '../../operator/system.ts';
import { withOwnPools } from '../../gpu/own-pools.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { materialsOf } from '../cut-cell/materials.ts';
import { gcgLeastSquares } from '../../krylov/gcg-ls.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { assembleNetwork, type NetworkAssembly } from './assembly.ts';
import { counting, numberCells, openCells } from './cells.ts';
import { discretiseCells } from './discretise.ts';
import { Mesh } from './mesh.ts';
import { pickLinks, type Network } from './network.ts';
import { transferOf } from './transfer.ts';

/** Well below what one outer iteration gains, and within what float32 vectors carry. */
const INNER = { tolerance: 1e-5, maxIterations: 60, hasGuess: false };

/** (A + Aᵀ)/2 keeps the diagonal, and shares each flow between the two ends of its link. */
export function symmetricPart(network: Network): Network {
  const { from, to, flows } = network.links;
  const [reactions, conductances] = [network.reactions.slice(), network.links.conductances.slice()];
  flows.forEach((flow, link) => {
    if (to[link] === NONE) return;
    conductances[link] += Math.abs(flow) / 2;
    reactions[from[link]] += flow / 2;
    reactions[to[link]] -= flow / 2;
  });
  const wallFlows = flows.map((flow, link) => (to[link] === NONE ? flow : 0));
  return {
    ...network,
    reactions,
    links: { ...network.links, conductances, lowOrderConductances: conductances, flows: wallFlows },
  };
}

/** A₁₁. The refined cells are the unknowns from `first` on, and `from` is the finer end of a link. */
function refinedPart({ cells, volumes, reactions, links: all, probes }: Network, first: number): Network {
  const renumbered = (unknown: number): number => (unknown === NONE || unknown < first ? NONE : unknown - first);
  const links = pickLinks(
    all,
    counting(all.from.length).filter((link) => all.from[link] >= first),
  );
  links.to.forEach((unknown, link) => {
    if (unknown >= first) return;
    // What flows in from a coarse cell belongs to A₁₂.
    links.flows[link] = Math.max(links.flows[link], 0);
    links.shares[link] = 1 / (1 + cells.mesh.levels[0].ratio);
  });
  return {
    cells: numberCells(cells.mesh, cells.nodes.subarray(first)),
    volumes: volumes.subarray(first),
    reactions: reactions.subarray(first),
    links: { ...links, from: links.from.map(renumbered), to: links.to.map(renumbered) },
    probes: { ...probes, anchors: probes.anchors.map(renumbered), unknowns: probes.unknowns.map(renumbered) },
  };
}

/** C, with its rows over the volume of a base cell. */
function coarseMatrix(problem: CheckedProblem): Network {
  const cells = openCells(new Mesh(problem.grid), onHost(problem.solid));
  const velocity = problem.solver.coarseMatrix === 'diffusion' ? undefined : problem.velocity;
  return symmetricPart(discretiseCells({ ...problem, velocity }, materialsOf(problem), cells));
}

export interface TwoLevel {
  /** GCG-LS on the composite matrix, whose assembly is made with it. */
  methodFor(composite: () => NetworkAssembly): SystemParts['method'];
  cycles(): number;
}

export async function twoLevelPreconditioner(
  workspace: Workspace,
  problem: CheckedProblem,
  network: Network,
  units: Coefficients,
): Promise<TwoLevel> {
  const { stream } = workspace;
  const { mesh, nodes } = network.cells;
  const first = nodes.findLastIndex((node) => mesh.depths[node] === 0) + 1;
  const apart = withOwnPools(workspace);
  const assemblePart = (part: Network, exponent: number): Promise<NetworkAssembly> =>
    assembleNetwork(apart, problem, {
      network: part,
      units: { ...units, exponent },
      shift: shiftOf(problem),
      method: 'fgmres',
    });
  const base = coarseMatrix(problem);
  const fine = await assemblePart(refinedPart(network, first), units.exponent);
  const coarse = await assemblePart(base, units.exponent);
  let cycles = 0;

  const methodFor: TwoLevel['methodFor'] = (composite) => (system, r) => {
    const { vectors, storage } = composite();
    const toFine = nodes.map((_, unknown) => (unknown < first ? NONE : unknown - first));
    const toCoarse = nodes.map((node, unknown) => (unknown < first ? base.cells.unknowns[node] : NONE));
    const perBaseCell = mesh.grids[0].cellCount / mesh.finest.cellCount;
    const stages = [
      { part: fine, transfer: transferOf(stream, toFine, storage, fine.storage), factor: 1 },
      { part: coarse, transfer: transferOf(stream, toCoarse, storage, coarse.storage), factor: perBaseCell },
    ];
    const defect = vectors.vector();
    return gcgLeastSquares(system, r, async (v, y) => {
      stream.clear(y);
      for (const { part, transfer, factor } of [stages[0], stages[1], stages[0]]) {
        system.apply(y, defect);
        vectors.blend(defect, vectors.minusOne, vectors.one, v);
        const operands = operandsOf(part);
        stream.clear(operands.f);
        transfer.down(defect, operands.f, 'set', factor);
        cycles += (await part.system.solve(operands, INNER)).cycles;
        transfer.up(operands.x, y, 'add');
      }
    });
  };
  return { methodFor, cycles: () => cycles };
}
