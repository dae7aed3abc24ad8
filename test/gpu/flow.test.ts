/** The projection against a float64 one, and against flows whose answer is known. */
import { describe, expect, test } from 'vitest';
import { largestDifference, randomFlow } from '../support/flow-cases.ts';
import { onLowFaces, type Holding } from '../support/flow-page.ts';
import { countOf, extentOf, pointOf, projectOnHost, rmsDivergence, type Flow } from '../support/flow-reference.ts';
import { useGpu } from '../support/gpu.ts';

const gpu = useGpu();
const project = (flow: Flow, holding: Holding) =>
  gpu.run((lib, device, flow, holding) => lib.flow.project(device, flow, holding), flow, holding);

const box: Flow['sides'] = ['wall', 'wall', 'wall', 'wall'];
const tunnel: Flow['sides'] = ['inflow', 'outflow', 'wall', 'wall'];
const reversed: Flow['sides'] = ['outflow', 'inflow', 'periodic', 'periodic'];
const channel: Flow['sides'] = ['periodic', 'periodic', 'wall', 'wall'];
const duct: Flow['sides'] = [...tunnel, 'periodic', 'periodic'];
const tank: Flow['sides'] = [...channel, 'wall', 'wall'];
const [plane, space] = [
  [21, 14],
  [10, 9, 7],
];

describe.each(['staggered', 'collocated'] as const)('a %s flow agrees with float64', (layout) => {
  const vectors = (storage: Holding['storage'], masks?: Holding['masks']) => ({ storage, masks, interleaved: true });
  test.each<[string, Parameters<typeof randomFlow> extends [unknown, ...infer Rest] ? Rest : never, Holding]>([
    ['in a closed box', [plane, box, []], { storage: 'buffer' }],
    ['with a fixed solid and density', [plane, tunnel, ['solid', 'density']], { storage: 'buffer' }],
    ['with a moving solid', [plane, reversed, ['solid', 'moving']], { storage: 'r32float', masks: 'r8unorm' }],
    ['with a free surface', [plane, channel, ['air', 'density', 'solid']], vectors('buffer', 'buffer')],
    ['in rg32float', [plane, box, ['solid', 'moving', 'density']], vectors('rg32float', 'rgba8unorm')],
    ['in rg16float', [plane, channel, ['solid']], vectors('rg16float', 'r16float')],
    ['in 3D', [space, duct, ['solid', 'moving', 'density', 'air']], { storage: 'buffer', masks: 'buffer' }],
    ['in a 3D buffer of vectors', [space, tank, ['solid', 'moving']], vectors('buffer', 'buffer')],
    ['in 3D rgba32float', [space, tank, ['air', 'solid', 'moving']], vectors('rgba32float', 'r32float')],
    ['in 3D rgba16float', [space, tank, ['solid', 'moving', 'density']], vectors('rgba16float', 'r8unorm')],
  ])('%s', async (_, blueprint, holding) => {
    const flow = randomFlow(layout, ...blueprint);
    const expected = projectOnHost(flow);
    const { velocity, pressure, divergence, keptSpareChannels } = await project(flow, holding);
    const stored = holding.interleaved ? onLowFaces(flow, expected.velocity) : expected.velocity;
    const largest = (values: Iterable<number>) => Math.max(...Array.from(values, Math.abs));
    // Rounding to nearest errs by at most 2⁻¹¹ of a 16-bit float.
    const rounding = holding.storage.includes('16') ? 2 ** -11 : 0;
    const excess = stored.flat().map((value, at) => Math.abs(velocity.flat()[at] - value) - rounding * Math.abs(value));
    expect(Math.max(...excess)).toBeLessThan(1e-4 * largest(stored.flat()));
    expect(largestDifference(pressure, expected.pressure)).toBeLessThan(1e-4 * largest(expected.pressure));
    expect(keptSpareChannels).toBe(true);

    expect(divergence.before / rmsDivergence(flow)).toBeCloseTo(1, 4);
    if (layout === 'collocated') expect(divergence.after / rmsDivergence({ ...flow, velocity })).toBeCloseTo(1, 4);
    else expect(divergence.after).toBeLessThan((1e-4 + rounding) * divergence.before);
  });
});

/** A flow in the closed unit square. */
function flowOf(layout: Flow['layout'], n: number, velocityAt: (x: number, y: number) => number[]): Flow {
  const cells = [n, n];
  const velocity = cells.map((_, axis) => {
    const extent = extentOf({ cells, layout }, axis);
    return Array.from({ length: countOf(extent) }, (_, index) => {
      const [x, y] = pointOf(extent, index).map((step, other) => (step + (extent[other] > n ? 0 : 0.5)) / n);
      return velocityAt(x, y)[axis];
    });
  });
  return { layout, cells, max: [1, 1], sides: box, velocity };
}

test.each(['staggered', 'collocated'] as const)('%s water under air stays at rest under gravity', async (layout) => {
  const flow = flowOf(layout, 16, () => [0, -1]);
  const rowOf = (cell: number) => Math.floor(cell / 16);
  const density = Array.from({ length: 256 }, (_, cell) => (rowOf(cell) < 10 ? 1000 : 0));
  const { velocity, pressure } = await project({ ...flow, density }, { storage: 'buffer', masks: 'buffer' });
  expect(Math.max(...velocity[1].slice(0, 160).map(Math.abs))).toBeLessThan(1e-5);
  const hydrostatic = density.map((rho, cell) => (rho * (10 - rowOf(cell))) / 16);
  expect(largestDifference(pressure, hydrostatic)).toBeLessThan(1e-2);
});

test('a net inflow to a closed box is spread evenly, and reported', async () => {
  const flow = { ...flowOf('staggered', 16, () => [2, 0]), sides: box.with(0, 'inflow') };
  const { divergence, velocity } = await project(flow, { storage: 'buffer' });
  expect(divergence.after).toBeCloseTo(2, 4);
  expect(velocity[0][8]).toBeCloseTo(1, 4);
});

describe('the collocated projection', () => {
  const { sin, cos, PI } = Math;
  const vortex = (x: number, y: number) => [sin(PI * x) * cos(PI * y), -cos(PI * x) * sin(PI * y)];

  test('parts a vortex from a gradient, to second order in the mean', async () => {
    const errors = [];
    for (const n of [16, 32]) {
      const mixed = flowOf('collocated', n, (x, y) => [vortex(x, y)[0] + sin(2 * PI * x), vortex(x, y)[1] + y * y]);
      const found = (await project(mixed, { storage: 'buffer' })).velocity.flat();
      const exact = flowOf('collocated', n, vortex).velocity.flatMap((values) => Array.from(values));
      errors.push(exact.reduce((sum, value, at) => sum + Math.abs(value - found[at]), 0) / exact.length);
    }
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.8);
  });

  test('adds no energy when it is repeated', async () => {
    const flow = randomFlow('collocated', plane, box, ['solid']);
    const energies = [];
    for (const repeats of [1, 10, 100]) {
      const { velocity } = await project(flow, { storage: 'buffer', cycles: 3, repeats });
      energies.push(Math.hypot(...velocity.flat()));
    }
    expect(energies).toEqual(energies.toSorted((a, b) => b - a));
  });
});
