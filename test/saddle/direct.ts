/** The discrete solution of a small Stokes or poroelastic problem, by Gaussian elimination in float64. */
import { sideNames } from '../../src/problem/grid.ts';
import { checkSaddleProblem } from '../../src/problem/saddle/check.ts';
import type { Pores } from '../../src/problem/saddle/checked.ts';
import type { SaddleFields, SaddleProblem, SaddleReport } from '../../src/saddle/index.ts';
import { largest } from '../support/solving.ts';
import { moved, Staggered, times, type Form, type Place } from './staggered.ts';

export interface Direct {
  readonly fields: SaddleFields;
  readonly fluxes: SaddleReport['fluxes'];
  /** The most that passes one side, counting both ways. */
  readonly grossFlux: number;
  /** The fields after each solve of a run, the last included. */
  readonly stages: SaddleFields[];
}

interface Stage {
  readonly x: Float64Array;
  readonly time: number;
}

/** Each solve after the first is for the residual, which removes the growth of rounding in the factors. */
const SOLVES = 3;

function valueOf(form: Form, x: Float64Array, time: number): number {
  return form.reduce((sum, [term, weight]) => sum + weight * (typeof term === 'number' ? x[term] : term(time)), 0);
}

/** LU with scaled partial pivoting. The result solves for one right-hand side. */
function factor(forms: Form[]): (rightSide: number[]) => Float64Array {
  const size = forms.length;
  const rows = forms.map((form, origin) => {
    const entries = new Float64Array(size);
    for (const [term, weight] of form) if (typeof term === 'number') entries[term] += weight;
    return { entries, origin, scale: largest(entries) };
  });
  for (let k = 0; k < size; k++) {
    const merit = (i: number): number => Math.abs(rows[i].entries[k]) / rows[i].scale;
    let best = k;
    for (let i = k + 1; i < size; i++) if (merit(i) > merit(best)) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k].entries;
    for (const { entries } of rows.slice(k + 1)) {
      const share = (entries[k] /= pivot[k]);
      for (let j = k + 1; j < size && share !== 0; j++) entries[j] -= share * pivot[j];
    }
  }
  return (rightSide) => {
    const x = Float64Array.from(rows, ({ origin }) => rightSide[origin]);
    for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) x[i] -= rows[i].entries[j] * x[j];
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) x[i] -= rows[i].entries[j] * x[j];
      x[i] /= rows[i].entries[i];
    }
    return x;
  };
}

/** The result gives the x at which each form has its target. */
function solverOf(forms: Form[]): (time: number, targets?: number[]) => Float64Array {
  const solve = factor(forms);
  return (time, targets) => {
    const x = new Float64Array(forms.length);
    for (let pass = 0; pass < SOLVES; pass++) {
      const defects = forms.map((form, row) => (targets?.[row] ?? 0) - valueOf(form, x, time));
      solve(defects).forEach((change, row) => (x[row] += change));
    }
    return x;
  };
}

/** The numbers of the pressures in each region that reaches no open side. */
function closedRegionsOf(scheme: Staggered): number[][] {
  const unvisited = new Set(scheme.cells.flatMap((cell) => scheme.numberOf(cell) ?? []));
  const regions = [];
  for (const seed of unvisited) {
    const region = [seed];
    let isClosed = unvisited.delete(seed);
    for (const number of region) {
      for (const [axis, step] of scheme.axes.flatMap((axis) => [-1, 1].map((step) => [axis, step]))) {
        const face = moved(scheme.unknowns[number], axis, step);
        const next = scheme.numberOf(moved(face, axis, step));
        isClosed &&= scheme.sideAt(face, axis)?.kind !== 'open';
        if (next !== undefined && unvisited.delete(next)) region.push(next);
      }
    }
    if (isClosed) regions.push(region);
  }
  return regions;
}

function solveFlow(scheme: Staggered): Float64Array {
  const forms = scheme.unknowns.map((at) => (scheme.normalOf(at) < 0 ? scheme.divergence(at) : scheme.netForce(at)));
  // One balance of a closed region follows from the others, so its row can set the mean pressure.
  for (const region of closedRegionsOf(scheme)) forms[Math.max(...region)] = region.map((number) => [number, 1]);
  return solverOf(forms)(0);
}

/** ∇·u gains τ times the rate at the end of a step, and under Crank–Nicolson as much of that at its start. */
function consolidate(scheme: Staggered, { time: { end, steps }, scheme: rule }: Pores): Stage[] {
  const isTrapezoidal = rule === 'crank-nicolson';
  const tau = end / steps / (isTrapezoidal ? 2 : 1);
  const inCells = (formAt: (cell: Place) => Form): Form[] =>
    scheme.unknowns.map((at) => (scheme.normalOf(at) < 0 ? formAt(at) : []));
  const [contents, gains] = [inCells((at) => scheme.divergence(at)), inCells((at) => times(tau, scheme.gain(at)))];
  const solve = solverOf(
    scheme.unknowns.map((at, row) =>
      scheme.normalOf(at) < 0 ? [...contents[row], ...times(-1, gains[row])] : scheme.netForce(at),
    ),
  );
  const stages = [{ x: solve(tau), time: tau }];
  for (let step = isTrapezoidal ? 1 : 2; step <= steps; step++) {
    const { x, time } = stages.at(-1)!;
    const explicit = Number(isTrapezoidal && step > 1);
    const targets = contents.map((content, row) => valueOf([...content, ...times(explicit, gains[row])], x, time));
    stages.push({ x: solve((end * step) / steps, targets), time: (end * step) / steps });
  }
  return stages;
}

function fieldsOf(scheme: Staggered, { x, time }: Stage): SaddleFields {
  const atCentres = (formAt: (cell: Place) => Form): Float64Array =>
    Float64Array.from(scheme.cells, (cell) => (scheme.isSolid(cell) ? NaN : valueOf(formAt(cell), x, time)));
  const [u, v, w] = scheme.axes.map((axis) =>
    atCentres((cell) => times(0.5, ...[-1, 1].map((step) => scheme.entry(moved(cell, axis, step))))),
  );
  return { u, v, ...(w && { w }), p: atCentres((cell) => scheme.entry(cell)) };
}

/** The problem has the staggered layout and no arrays, and a wall or a solid holds each component. */
export function solveDirect(problem: SaddleProblem): Direct {
  const scheme = new Staggered(checkSaddleProblem(problem));
  const { grid, pores } = scheme.problem;
  const solved = pores ? consolidate(scheme, pores) : [{ x: solveFlow(scheme), time: 0 }];
  const { x, time } = solved.at(-1)!;
  const stages = solved.map((stage) => fieldsOf(scheme, stage));
  const outflows = scheme.axes.flatMap((axis) => {
    const area = scheme.axes.reduce((product, other) => product * (other === axis ? 1 : grid.spacing[other]), 1);
    return [-1, 1].map((step) =>
      scheme.cells
        .filter((cell) => cell[axis] === (step < 0 ? 1 : 2 * grid.cells[axis] - 1))
        .map((cell) => step * area * valueOf(scheme.flow(moved(cell, axis, step)), x, time)),
    );
  });
  const total = (terms: number[]): number => terms.reduce((sum, term) => sum + term, 0);
  return {
    fields: stages.at(-1)!,
    stages,
    fluxes: Object.fromEntries(outflows.map((faces, side) => [sideNames[side], total(faces)])),
    grossFlux: Math.max(...outflows.map((faces) => total(faces.map(Math.abs)))),
  };
}
