/** What `gpu.run` hands to its function as `lib`. */
export { medium } from '../../src/study/media.ts';
export { trueResidual } from '../../bench/reference.ts';
export * from '../../src/index.ts';
export { DeviceSolver } from '../../src/solver.ts';
export { failureOf, watchDevice } from './watch-device.ts';
export * as flow from './flow-page.ts';
export * as saddle from '../../src/saddle/index.ts';
export { runModule } from './run-module.ts';
export * as stefan from '../iim/stefan-page.ts';
export { bufferOf } from './buffer-of.ts';
export { runKernel } from './run-kernel.ts';
export { exercise } from './exercise.ts';
export { withKernelsRun } from './kernels-run.ts';
