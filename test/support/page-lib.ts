/** What `gpu.run` hands to its function as `lib`. */
export { VcycleError } from '../../src/errors.ts';
