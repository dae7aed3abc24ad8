import type { Study } from '../../src/study/types.ts';

/** Made-up figures that are easy to calculate with. */
export const sampleStudy: Study = {
  format: 'vcycle-scaling-study',
  version: 1,
  adapter: 'An imaginary adapter',
  software: false,
  date: '2020-01-02T03:04:05.000Z',
  tolerance: 1e-8,
  repeats: 3,
  copyGBps: { median: 100, min: 90, max: 110 },
  runs: [
    {
      medium: 'uniform',
      size: 100,
      converged: true,
      iterations: 7,
      relativeResidual: 5e-9,
      setupMs: { median: 2, min: 1, max: 3 },
      solveMs: { median: 20, min: 10, max: 40 },
      gpuBytes: 1e7,
      levels: [
        { level: 0, dispatches: 70, bytes: 9e8, ms: 15 },
        { level: 1, dispatches: 30, bytes: 1e8, ms: null },
      ],
    },
  ],
  skipped: [],
};
