/** A scaling study, as it is kept in memory and saved as JSON. Each message completes "should be …". */
import * as v from 'valibot';

export const STUDY_FORMAT = 'vcycle-scaling-study';
export const STUDY_VERSION = 1;

const amount = v.message(v.pipe(v.number(), v.finite(), v.minValue(0)), 'a number of 0 or more');
const flag = v.boolean('true or false');
const text = v.message(v.pipe(v.string(), v.regex(/^[^\p{Cc}\ufffe\uffff]{0,1000}$/u)), 'a line of text');

/** Over the repeats. */
const spread = v.object({ median: amount, min: amount, max: amount });

const levelCost = v.object({
  /** 0 is the finest grid, and includes the Krylov method's work. */
  level: amount,
  dispatches: amount,
  /** An array counts once if a kernel reads it, and once if it writes it. */
  bytes: amount,
  /** By timestamp queries, and null on an adapter that has none. */
  ms: v.nullable(amount),
});

/** One medium on size³ cells. */
const run = v.object({
  medium: text,
  size: amount,
  converged: flag,
  iterations: amount,
  /** JSON has null in place of NaN. */
  relativeResidual: v.nullable(amount),
  setupMs: spread,
  solveMs: spread,
  gpuBytes: amount,
  /** Of one more solve, which is not among the repeats, as timing each dispatch slows it. */
  levels: v.array(levelCost),
});

export const studySchema = v.object({
  format: v.literal(STUDY_FORMAT),
  version: v.literal(STUDY_VERSION),
  adapter: text,
  software: flag,
  /** A file without it was measured on WebGPU. */
  backend: v.optional(v.picklist(['webgpu', 'wasm'], '"webgpu" or "wasm"')),
  /** The start, in ISO 8601. */
  date: text,
  tolerance: amount,
  repeats: amount,
  /** Bytes read and written by a copy between two large buffers, in 10⁹ a second. */
  copyGBps: spread,
  runs: v.array(run),
  /** The size at which a medium's series ended early. */
  skipped: v.array(v.object({ medium: text, size: amount, reason: v.string('text') })),
});

export type Spread = v.InferOutput<typeof spread>;
export type LevelCost = v.InferOutput<typeof levelCost>;
export type Run = v.InferOutput<typeof run>;
export type Study = v.InferOutput<typeof studySchema>;
