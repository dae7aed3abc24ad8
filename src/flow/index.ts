export { createProjection } from './projection.ts';
export type { Projection, ProjectionFields, ProjectionSettings, ProjectionStep } from './types.ts';
