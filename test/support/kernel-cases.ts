/** A few small problems that between them run every kernel outside shaders/flow. */
import { medium } from '../../src/study/media.ts';
import { bubble, flows, nested, smooth, transport } from '../refinement/cases.ts';
import { cavity, cylinderArray, manufacturedConsolidation, manufacturedFlow, stretched } from '../saddle/problems.ts';
import type { Exercise } from './exercise.ts';

const source = 'sin(5*x + 1) + y*y';
const plane = { grid: { cells: [26, 23] }, source };
const drop = { levelSet: 'hypot(x - 0.5, y - 0.47) - 0.23', inside: { beta: 30 }, jump: 'x' };

export const kernelCases: Record<string, Exercise> = {
  'a full cycle on a uniform box': {
    problem: {
      grid: { cells: [18, 13, 12] },
      source,
      boundary: { xMin: { dirichlet: 'y' } },
      solver: { cycle: 'full' },
    },
  },
  'a porous medium with sealed pores': { problem: medium('porous', 16, 1) },
  'an odd periodic plane, recorded': {
    problem: { ...plane, beta: '1 + 9*x', sigma: '1 + y', boundary: { y: 'periodic' }, solver: { krylov: 'bicgstab' } },
    records: true,
  },
  'steps in time beside a wall': {
    problem: { ...plane, boundary: { xMin: { dirichlet: '300 + t' } }, time: { end: 0.1, steps: 2, initial: 300 } },
  },
  'an interface': { problem: { ...plane, interface: drop, boundary: { default: { neumann: 0 } } } },
  'an insulating drop': {
    problem: { ...plane, grid: { cells: [24, 15] }, interface: { ...drop, inside: { beta: 1e-12 } } },
  },
  'the immersed interface method': { problem: { ...plane, beta: '1 + x', interface: drop, solver: { method: 'iim' } } },
  'a refined interface': { problem: bubble(2, 24, 1) },
  'refined boxes by BEPS': { problem: { ...smooth(2, 16), refine: nested(2, [2]), solver: { method: 'beps' } } },
  convection: { problem: transport(24, 10, flows.vortex) },
  'a flow that gathers': { problem: { ...plane, beta: 0.05, velocity: ['0.5 - x', '0.5 - y'] } },
  'a cavity': { problem: cavity([8, 7, 6]) },
  'flow past a cylinder': { problem: cylinderArray(20, 0.2) },
  'lines in a narrow channel': {
    problem: { ...stretched(cavity([16, 14])), solver: { relaxation: 'distributive-line' } },
  },
  'the transformed system': {
    problem: { ...manufacturedFlow([16, 16]), layout: 'collocated', solver: { method: 'transformed' } },
  },
  'a loaded porous solid': {
    problem: { ...manufacturedConsolidation([14, 12], { loaded: true }), time: { end: 1, steps: 2 } },
  },
};

/** The kernels among `names` of which no pipeline has one of these labels. */
export function missedKernels(names: readonly string[], labels: Iterable<string>): string[] {
  const ran = new Set(Array.from(labels, (label) => label.split(' ')[1]));
  return names.filter((name) => !ran.has(name));
}
