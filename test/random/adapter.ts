/**
 * The network of any problem. Cut cells and refined boxes take their geometry, probes and inner conductances from the
 * library's discretisation, but the conditions on the sides and on the surface are closed here. Data on a surface must
 * be numbers, and data on a side must not vary within a face of the base grid.
 */
import { type Links, NONE, type Probes, WITHIN_CELL } from '../../src/operator/band-rows.ts';
import { INSIDE } from '../../src/geometry/box.ts';
import type { Problem } from '../../src/index.ts';
import { type Discretisation, discretise } from '../../src/schemes/cut-cell/discretise.ts';
import type { PanelSide } from '../../src/schemes/cut-cell/panels.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { nodeValues, patchesOf } from '../../src/schemes/refinement/results.ts';
import { networkOf as compositeOf } from '../refinement/host.ts';
import { at } from '../support/network.ts';
import { Box, boxNetwork, robinForm, SIDES } from './box.ts';
import type { Link, Network, Probe } from './network.ts';

export function networkOf(problem: Problem): Network {
  if (problem.body || problem.interface) return cutNetwork(problem);
  return problem.refine ? refinedNetwork(problem) : boxNetwork(problem);
}

function probeOf({ starts, unknowns, weights }: Probes, probe: number): Probe {
  if (probe === NONE) return [];
  const terms = unknowns.subarray(starts[probe], starts[probe + 1]);
  return Array.from(terms, (unknown, term) => [unknown, weights[starts[probe] + term]]);
}

/** The library's rows are balances over a unit of volume, which `unit` restores. */
function innerLink(links: Links, probes: Probes, link: number, unit: number): Link {
  const [fromProbe, toProbe] = [links.fromProbes, links.toProbes].map((list) => probeOf(probes, list[link]));
  return { from: links.from[link], to: links.to[link], weight: unit * links.conductances[link], fromProbe, toProbe };
}

/** Each side of a panel lets out conductance·(probe − u), and the conditions on the surface eliminate u. */
function surfaceLinks(problem: Problem, discretisation: Discretisation, unit: number): Link[] {
  const { bodies, interface: between, probes, cut } = discretisation;
  return Array.from(cut.panels.areas).flatMap((area, panel): Link[] => {
    const endOn = ({ unknowns, conductances, transfers, probes: indices }: PanelSide) => {
      const [unknown, probe] = [unknowns[panel], probeOf(probes, indices[panel])];
      return { unknown, probe, conductance: unit * conductances[panel], transfer: unit * transfers[panel] };
    };
    if (problem.body) {
      const outer = endOn(bodies[0].outside);
      const [a, b, g] = robinForm(problem.body).map(Number);
      const weight = outer.conductance && 1 / (a / outer.conductance + b / outer.transfer);
      return [{ from: outer.unknown, fromProbe: outer.probe, weight, a, g: () => g, leaves: 'body' }];
    }
    const [inner, outer] = between!.sides.map(endOn);
    const { jump = 0, fluxJump = 0 } = problem.interface!;
    const total = inner.conductance + outer.conductance;
    if (total === 0) return [];
    const weight = (inner.conductance * outer.conductance) / total;
    return [
      { from: inner.unknown, to: outer.unknown, fromProbe: inner.probe, toProbe: outer.probe, weight, g: () => -jump },
      ...[inner, outer].map(({ unknown, conductance }) => ({
        from: unknown,
        weight: (area * conductance) / total,
        a: 0,
        g: () => -fluxJump,
      })),
    ];
  });
}

function cutNetwork(problem: Problem): Network {
  const box = new Box(problem);
  // On a Dirichlet side each link has the conductance of its half cell, from which any condition follows.
  const isPeriodic = ([, condition]: [string, unknown]): boolean => condition === 'periodic';
  const boundary = Object.fromEntries(Object.entries(problem.boundary ?? {}).filter(isPeriodic));
  const blocked = problem.solid ? Uint8Array.from(box.sample(problem.solid)) : undefined;
  const discretisation = discretise(checkProblem({ ...problem, boundary }), blocked);
  const { cut, cells, numbering, materials, faceLinks, probes, centroids, sampleCells } = discretisation;

  const withBand = (ordinary: number[], band: Float64Array): number[] => {
    band.forEach((value, row) => (ordinary[numbering.unknowns[row]] = value));
    return ordinary;
  };
  const sample = (key: 'sigma' | 'source' | 'initial', time = 0): number[] => {
    const fieldOf = (side: number) => materials[side]?.[key];
    return withBand(box.sample(sampleCells(fieldOf, 'finite', time)), centroids.sample(fieldOf, 'finite', time));
  };
  const shares = box.sample(cells.solid).map((solid) => 1 - solid);
  const ordinary = shares.map((share, cell) => share > 0 && numbering.rowOf(cell) < 0);
  const throughFaces = [...faceLinks.from.keys()].filter((link) => faceLinks.directions[link] !== WITHIN_CELL);
  const cutLinks = throughFaces.map((link): Link => {
    const from = faceLinks.from[link];
    const [cell, direction] = [numbering.extraCells[from - box.count] ?? from, faceLinks.directions[link]];
    const inner = innerLink(faceLinks, probes, link, box.volume);
    if (inner.to !== NONE) return { ...inner, ...box.seam(cell, direction) };
    const face = { from, cell, direction, distance: box.spacing[direction >> 1] / 2, conductance: inner.weight };
    return { ...box.wallLink(face), fromProbe: inner.fromProbe };
  });
  const isHidden = (cell: number) => at(cells.solid, cell) || (problem.body && cut.sides[cell] === INSIDE);
  return {
    volumes: withBand(shares, discretisation.volumes).map((share) => share * box.volume),
    sigma: sample('sigma'),
    links: [
      ...box.links(box.sample(cells.beta), ordinary),
      ...cutLinks,
      ...surfaceLinks(problem, discretisation, box.volume),
    ],
    initial: sample('initial'),
    source: (time) => sample('source', time),
    reported: (u) => u.slice(0, box.count).map((value, cell) => (isHidden(cell) ? NaN : value)),
  };
}

/** The source and the initial values must not vary within a cell of the base grid. */
function refinedNetwork(problem: Problem): Network {
  const box = new Box(problem);
  const { leaves, links, probes, beta, sigma, volumes } = compositeOf(problem);
  const { mesh, nodes } = leaves;
  const unit = box.volume;
  const placeOf = (unknown: number) => mesh.places.subarray(3 * nodes[unknown], 3 * nodes[unknown] + 3);
  const gridOf = (unknown: number) => mesh.grids[mesh.depths[nodes[unknown]]];
  const baseCells = Array.from(nodes, (_, unknown) =>
    box.cells.reduceRight(
      (cell, count, axis) => cell * count + Math.floor((placeOf(unknown)[axis] * count) / gridOf(unknown).cells[axis]),
      0,
    ),
  );
  const onLeaves = (values: number[]): number[] => baseCells.map((cell) => values[cell]);
  return {
    volumes: Array.from(volumes, (volume) => unit * volume),
    sigma: Array.from(sigma),
    links: Array.from(links.from, (from, link): Link => {
      const [direction, flow] = [links.directions[link], unit * links.flows[link]];
      const [h, count] = [gridOf(from).spacing[direction >> 1], gridOf(from).cells[direction >> 1]];
      if (links.to[link] === NONE) {
        const conductance = (2 * beta[from] * unit * volumes[from]) / h ** 2;
        return box.wallLink({ from, cell: baseCells[from], direction, distance: h / 2, conductance, flow });
      }
      const isOnSeam = placeOf(from)[direction >> 1] === (direction & 1) * (count - 1);
      const seam = isOnSeam && { leaves: SIDES[direction], enters: SIDES[direction ^ 1] };
      return { ...innerLink(links, probes, link, unit), flow, ...seam };
    }),
    initial: onLeaves(box.sample(problem.time?.initial ?? 0)),
    source: (time) => onLeaves(box.sample(problem.source ?? 0, time)),
    reported: (u) => patchesOf(mesh, nodeValues(leaves, Float64Array.from(u))).flatMap(({ values }) => [...values]),
  };
}
