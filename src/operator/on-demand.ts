/** What only a band, a flow or full multigrid loads. One entry keeps a bundler from splitting the plain solver's code. */
export { BandMatrix } from './band-matrix.ts';
export { BoxFlows } from './convection/box-flows.ts';
export { slowModeOf, withDrift } from './convection/drift-system.ts';
export { fullMultigrid } from './full-multigrid.ts';
export { topLevelsOf } from './top-levels.ts';
