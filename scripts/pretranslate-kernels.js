// Translating its kernels would take a small problem longer than solving it. So the command brings those of the usual
// kinds of problem with it, which are found by solving a tiny one of each kind.
import { writeFileSync } from 'node:fs';
import { createSolver } from '../dist/src/index.js';
import * as saddle from '../dist/src/saddle/index.js';
import { createWasmDevice } from '../dist/src/wasm/device.js';

const ball = (radius) => `hypot(x - 0.5, y - 0.5) - ${radius}`;
const media = [{}, { beta: '1 + 99*x*y' }, { solid: `abs(${ball(0.3)}) < 0.04 && x < 0.7` }];
const uses = [{}, { boundary: { default: { neumann: 0 } }, source: 'cos(pi*x)' }, { time: { end: 1, steps: 2 } }];
const methods = [
  { body: { levelSet: ball(0.3), dirichlet: 0 } },
  { interface: { levelSet: ball(0.3), inside: { beta: 100 } } },
  { velocity: ['y', '-x', 0] },
];
const scalar = [...media.flatMap((medium) => uses.map((use) => ({ ...medium, ...use }))), ...methods];
const flows = [
  { boundary: { yMax: { velocity: [1, 0, 0] } } },
  { solid: `${ball(0.2)} < 0`, boundary: { xMin: { pressure: 1 }, xMax: { pressure: 0 } } },
];

const device = createWasmDevice({ threads: 1 });
const kernels = new Map();
const create = device.createComputePipeline.bind(device);
device.createComputePipeline = (descriptor) => {
  const kernel = create(descriptor);
  kernels.set(kernel.name, kernel);
  return kernel;
};

/** The problem with its vectors cut to the grid's dimension. */
function on(cells, problem) {
  const text = JSON.stringify({ grid: { cells }, ...problem });
  return JSON.parse(text, (key, value) => (key === 'velocity' ? value.slice(0, cells.length) : value));
}

for (const cells of [
  [40, 40],
  [16, 16, 16],
]) {
  const solvers = [
    ...scalar.map((problem) => () => createSolver(device, on(cells, { source: 1, ...problem }))),
    ...flows.map((problem) => () => saddle.createSolver(device, on(cells, { equation: 'stokes', ...problem }))),
  ];
  for (const start of solvers) {
    const solver = await start();
    await solver.solve();
    await solver.read();
    solver.destroy();
  }
}

const entries = [...kernels].map(([name, kernel]) => [
  name,
  kernel.bindings,
  Buffer.from(kernel.bytes()).toString('base64'),
]);
writeFileSync(new URL('../dist/command/kernels.json', import.meta.url), JSON.stringify(entries));
