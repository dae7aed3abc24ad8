/** What `gpu.run` hands to its function as `lib`. */
export { medium } from '../../src/study/media.ts';
export { trueResidual } from '../../bench/reference.ts';
export * from '../../src/index.ts';
export { DeviceSolver } from '../../src/solver.ts';
export { failureOf, watchDevice } from './watch-device.ts';
