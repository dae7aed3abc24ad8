/** The direct solution of a problem's discrete equations, steady or in time, in double-double throughout. */
import type { Problem } from '../../src/index.ts';
import { largest } from '../support/solving.ts';
import { networkOf } from './adapter.ts';
import { add, divide, negate, subtract, times, wide, type Wide, ZERO } from './double-double.ts';
import { addEntry, factorise, type SparseMatrix } from './elimination.ts';
import { floatingRegions, fluxesOf, type Network, type Probe, residualOf, upstreamOf } from './network.ts';

/** The diagonal of Alexander's two-stage SDIRK method. */
const GAMMA = 1 - Math.SQRT1_2;
const DATA_ROUNDING = 2 ** -48;

export interface Solution {
  /** As `readPatches` lays them out, one patch after another. */
  readonly values: number[];
  /** A side that no link crosses is left out. */
  readonly fluxes: Record<string, number>;
  /** Σ |flux| over the faces of each side. */
  readonly gross: Record<string, number>;
}

export interface Reference extends Solution {
  readonly unknowns: number;
  readonly initial: number[];
  /** The most by which rounding the data to 48 bits moves u, and each flux. */
  sensitivity(): { value: number; fluxes: Record<string, number> };
  /** ‖f − Au‖₂/‖f‖₂ of a steady problem that has one unknown for each cell. */
  relativeResidual(values: ArrayLike<number>): number;
}

function matrixOf({ volumes, sigma, links }: Network, shift: number, floating: number[][]): SparseMatrix {
  const matrix = volumes.map(
    (volume, row) => new Map([[row, volume ? times(add(wide(sigma[row]), wide(shift)), volume) : wide(1)]]),
  );
  for (const link of links) {
    const addTerm = (column: number, value: Wide): void => {
      addEntry(matrix, link.from, column, value);
      if (link.to !== undefined) addEntry(matrix, link.to, column, negate(value));
    };
    const addEnd = (anchor: number, factor: Wide, probe: Probe = []): void => {
      addTerm(anchor, factor);
      for (const [other, weight] of probe) {
        addTerm(other, times(factor, weight));
        addTerm(anchor, times(factor, -weight));
      }
    };
    if (link.from === link.to) continue;
    addEnd(link.from, times(wide(link.weight), link.a ?? 1), link.fromProbe);
    if (link.to !== undefined) addEnd(link.to, wide(-link.weight), link.toProbe);
    addTerm(upstreamOf(link), wide(link.flow ?? 0));
  }
  // A sink at one unknown of a floating region draws nothing once the source is balanced, and so only fixes the level.
  for (const region of floating) {
    const diagonals = region.map((row) => matrix[row].get(row)!.high);
    const most = Math.max(...diagonals);
    const row = region[diagonals.indexOf(most)];
    addEntry(matrix, row, row, wide(most || 1));
  }
  return matrix;
}

/** Takes from each floating region the mean of u, or of a source, whose entries already hold their volumes. */
function withoutMeans(values: Wide[], kind: 'solution' | 'source', volumes: readonly number[], floating: number[][]) {
  for (const region of floating) {
    const sum = (term: (row: number) => Wide): Wide => region.map(term).reduce(add);
    const total = sum((row) => times(values[row], kind === 'solution' ? volumes[row] : 1));
    const volume = sum((row) => wide(volumes[row]));
    const mean = divide(total, volume);
    for (const row of region) {
      const rest = subtract(values[row], times(mean, kind === 'source' ? volumes[row] : 1));
      // A constant must leave exactly zero.
      values[row] = Math.abs(rest.high) < 1e-28 * Math.abs(values[row].high) ? ZERO : rest;
    }
  }
  return values;
}

/**
 * Networks that each keep the magnitudes of one part of the data. Equal values round alike, so the Dirichlet sides are
 * one part. The source is two, since a floating region takes no notice of an even one.
 */
function partsOfData(network: Network): Network[] {
  const { links, volumes } = network;
  const zeros = volumes.map(() => 0);
  const partOf = ({ a = 1, leaves = 'jumps' }) => (a === 1 ? 'given values' : leaves);
  const keeping = (part?: string): Network => ({
    ...network,
    source: () => zeros,
    initial: zeros,
    links: links.map((link) => {
      const { g } = link;
      return g ? { ...link, g: partOf(link) === part ? (time) => Math.abs(g(time)) : undefined } : link;
    }),
  });
  const halves = [true, false].map((isFirst) => {
    const half = (values: readonly number[]) =>
      values.map((value, row) => (2 * row < values.length === isFirst ? Math.abs(value) : 0));
    return { ...keeping(), source: (time: number) => half(network.source(time)), initial: half(network.initial) };
  });
  return [...halves, ...Array.from(new Set(links.filter(({ g }) => g).map(partOf)), keeping)];
}

export function solveReference(problem: Problem): Reference {
  const network = networkOf(problem);
  const { volumes } = network;
  const { end = 0, steps = 0 } = problem.time ?? {};
  const shift = steps && steps / (GAMMA * end);
  const floating = steps ? [] : floatingRegions(network);
  const substitute = factorise(matrixOf(network, shift, floating));
  const zeros = volumes.map(() => ZERO);
  const highs = (values: Wide[]): number[] => values.map(({ high }) => high);
  const balanced = (residual: Wide[]): Wide[] => withoutMeans(residual, 'source', volumes, floating);

  /** Solves (A + shift)·u = f(time) + shift·v. Each pass after the first is one of iterative refinement. */
  function stage(data: Network, v: Wide[], time: number, passes: number): Wide[] {
    let [u, change] = [v, 0];
    for (let pass = 0; pass < passes; pass++) {
      const residual = residualOf(data, u, time).map((value, row) =>
        shift ? add(value, times(times(subtract(v[row], u[row]), shift), volumes[row])) : value,
      );
      const correction = withoutMeans(substitute(balanced(residual)), 'solution', volumes, floating);
      u = u.map((value, row) => add(value, correction[row]));
      change = pass && largest(highs(correction));
    }
    if (highs(u).some(Number.isNaN) || change > 1e-8 * largest(highs([...u, ...v])) + 1e-28) {
      throw new Error('The problem is too near to singular for the reference.');
    }
    return u;
  }

  function solve(data: Network, passes: number): Solution {
    let u = steps ? data.initial.map((value, row) => wide(volumes[row] && value)) : stage(data, zeros, 0, passes);
    for (let step = 0; step < steps; step++) {
      const first = stage(data, u, (end * (step + GAMMA)) / steps, passes);
      const v = u.map((value, row) => add(value, times(subtract(first[row], value), (1 - GAMMA) / GAMMA)));
      u = stage(data, v, (end * (step + 1)) / steps, passes);
    }
    return { values: data.reported(highs(u)), ...fluxesOf(data, u, end) };
  }

  const solution = solve(network, 2);
  return {
    ...solution,
    unknowns: volumes.filter(Boolean).length,
    initial: network.reported(network.initial),
    sensitivity() {
      const moved = { value: 0, fluxes: {} as Record<string, number> };
      for (const { values, fluxes } of partsOfData(network).map((part) => solve(part, 1))) {
        moved.value += DATA_ROUNDING * largest(values);
        for (const side in fluxes)
          moved.fluxes[side] = (moved.fluxes[side] ?? 0) + DATA_ROUNDING * Math.abs(fluxes[side]);
      }
      // The rounding of each flow, times u, acts as a small source of either sign.
      const flows = Math.hypot(...network.links.map(({ flow = 0 }) => flow));
      for (const side in moved.fluxes) moved.fluxes[side] += Number.EPSILON * flows * largest(solution.values);
      return moved;
    },
    relativeResidual(values) {
      const norm = (u: Wide[]): number => Math.hypot(...highs(balanced(residualOf(network, u, 0))));
      const residual = norm(Array.from(values, (value) => wide(value || 0)));
      return residual && residual / norm(zeros);
    },
  };
}
