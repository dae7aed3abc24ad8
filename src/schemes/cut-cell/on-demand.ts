/** What a problem with a body or an interface loads. One entry keeps a bundler from splitting the plain solver's code. */
export { createLevelSet } from '../../problem/level-set/index.ts';
export { resample } from './resample.ts';
export { cutCellScheme } from './scheme.ts';
