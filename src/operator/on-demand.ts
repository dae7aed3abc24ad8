/** What only a matrix with a band or a flow loads. One entry keeps a bundler from splitting the plain solver's code. */
export { BandMatrix } from './band-matrix.ts';
export { BoxFlows } from './convection/box-flows.ts';
export { slowModeOf, withDrift } from './convection/drift-system.ts';
export { topLevelsOf } from './top-levels.ts';
