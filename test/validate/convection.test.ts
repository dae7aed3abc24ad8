import { expect, test } from 'vitest';
import { flows, overshootOf, transport } from '../refinement/cases.ts';
import { flowError } from '../refinement/direct.ts';
import { gatherings } from '../refinement/wells.ts';
import { useGpu } from '../support/gpu.ts';
import { solveOn } from '../support/solving.ts';
import { printTable } from '../../bench/report.ts';

const gpu = useGpu();

test('cell Péclet numbers from 0.01 to 1,000 on 256² take at most 30 iterations, with no overshoot', async () => {
  const rows = [];
  for (const [name, velocity] of Object.entries(flows)) {
    const row: Record<string, string | number> = { Flow: name };
    let overshoot = 0;
    for (const peclet of [0.01, 0.1, 1, 10, 100, 1000]) {
      const { report, values } = await solveOn(gpu, transport(256, peclet, velocity));
      expect.soft(report.converged, `${name}, ${peclet}`).toBe(true);
      expect.soft(report.iterations, `${name}, ${peclet}`).toBeLessThanOrEqual(30);
      row[`Pe ${peclet}`] = report.iterations;
      overshoot = Math.max(overshoot, overshootOf(values));
    }
    // What is left is the solver's tolerance, not the scheme's.
    expect.soft(overshoot, name).toBeLessThan(1e-7);
    rows.push({ ...row, Overshoot: overshoot.toExponential(0) });
  }
  printTable('Convection on 256²: iterations to 1e-8', rows);
});

test('flows that gather on 128² take at most 30 iterations, and agree with elimination', async () => {
  const rows = [];
  for (const [name, problemOn] of Object.entries(gatherings)) {
    const problem = problemOn(128);
    const { report, values } = await solveOn(gpu, problem);
    const error = flowError(problem, values);
    expect.soft(report.iterations, name).toBeLessThanOrEqual(30);
    expect.soft(error, name).toBeLessThan(1e-6);
    rows.push({ Flow: name, Iterations: report.iterations, Error: error.toExponential(0) });
  }
  printTable('Flows that gather, on 128²', rows);
});
