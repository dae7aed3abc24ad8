/** Reads a saved study, which may come from anywhere. */
import { invalidInput } from '../errors.ts';
import { parseJson } from '../io/json.ts';
import { decodeText } from '../io/text.ts';
import { describe, isRecord } from '../problem/wording.ts';
import { STUDY_FORMAT, STUDY_VERSION, type Study } from './types.ts';

export const MAX_STUDY_BYTES = 2 ** 20;

/** Throws unless the value at `path` has the form. */
type Form = (value: unknown, path: string) => void;

const leaf =
  (expected: string, holds: (value: unknown) => boolean): Form =>
  (value, path) => {
    if (!holds(value)) throw new TypeError(`${path} should be ${expected}, and is ${describe(value)}`);
  };
const list =
  (form: Form): Form =>
  (value, path) => {
    leaf('a list', Array.isArray)(value, path);
    (value as unknown[]).forEach((entry, index) => form(entry, `${path}[${index}]`));
  };
const record =
  (forms: Record<string, Form>): Form =>
  (value, path) => {
    leaf('an object', isRecord)(value, path);
    for (const [key, form] of Object.entries(forms))
      form((value as Record<string, unknown>)[key], path ? `${path}.${key}` : key);
  };
const orNull =
  (form: Form): Form =>
  (value, path) =>
    value === null ? undefined : form(value, path);

const amount = leaf('a number of 0 or more', (value) => Number.isFinite(value) && (value as number) >= 0);
const flag = leaf('true or false', (value) => typeof value === 'boolean');
const text = leaf(
  'a line of text',
  (value) => typeof value === 'string' && /^[^\p{Cc}\ufffe\uffff]{0,1000}$/u.test(value),
);
const spread = record({ median: amount, min: amount, max: amount });

const studyForm = record({
  adapter: text,
  software: flag,
  backend: leaf('"webgpu" or "wasm"', (value) => value === undefined || value === 'webgpu' || value === 'wasm'),
  date: text,
  tolerance: amount,
  repeats: amount,
  copyGBps: spread,
  runs: list(
    record({
      medium: text,
      size: amount,
      converged: flag,
      iterations: amount,
      relativeResidual: orNull(amount),
      setupMs: spread,
      solveMs: spread,
      gpuBytes: amount,
      levels: list(record({ level: amount, dispatches: amount, bytes: amount, ms: orNull(amount) })),
    }),
  ),
  skipped: list(record({ medium: text, size: amount, reason: leaf('text', (value) => typeof value === 'string') })),
});

/** `name` stands for the file in messages. */
export function readStudy(name: string, content: Uint8Array | string): Study {
  const cure = 'Give a .json file saved by the Scaling view or by vcycle bench.';
  if (content.length > MAX_STUDY_BYTES) throw invalidInput(name, `is too large for a study. ${cure}`);
  const json = parseJson(name, decodeText(name, content));
  if (!isRecord(json) || json.format !== STUDY_FORMAT) throw invalidInput(name, `is not a scaling study. ${cure}`);
  if (json.version !== STUDY_VERSION) {
    throw invalidInput(name, `has version ${describe(json.version)}, and this vcycle reads version ${STUDY_VERSION}.`);
  }
  try {
    studyForm(json, '');
  } catch (error) {
    throw invalidInput(name, `${(error as Error).message}. ${cure}`);
  }
  return json as unknown as Study;
}
