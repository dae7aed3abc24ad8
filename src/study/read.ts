/** Reads a saved study, which may come from anywhere. */
import * as v from 'valibot';
import { invalidInput } from '../errors.ts';
import { parseJson } from '../io/json.ts';
import { decodeText } from '../io/text.ts';
import { pathOfIssue } from '../problem/format/schema.ts';
import { describe, isRecord } from '../problem/wording.ts';
import { STUDY_FORMAT, STUDY_VERSION, type Study } from './types.ts';

export const MAX_STUDY_BYTES = 2 ** 20;

const amount = v.message(v.pipe(v.number(), v.finite(), v.minValue(0)), 'a number of 0 or more');
const flag = v.boolean('true or false');
const text = v.message(v.pipe(v.string(), v.regex(/^[^\p{Cc}\ufffe\uffff]{0,1000}$/u)), 'a line of text');
const spread = v.object({ median: amount, min: amount, max: amount });

/** Each message completes "should be …". */
const studyFormat = v.object({
  adapter: text,
  software: flag,
  backend: v.optional(v.picklist(['webgpu', 'wasm'], '"webgpu" or "wasm"')),
  date: text,
  tolerance: amount,
  repeats: amount,
  copyGBps: spread,
  runs: v.array(
    v.object({
      medium: text,
      size: amount,
      converged: flag,
      iterations: amount,
      relativeResidual: v.nullable(amount),
      setupMs: spread,
      solveMs: spread,
      gpuBytes: amount,
      levels: v.array(v.object({ level: amount, dispatches: amount, bytes: amount, ms: v.nullable(amount) })),
    }),
  ),
  skipped: v.array(v.object({ medium: text, size: amount, reason: v.string('text') })),
});

/** `name` stands for the file in messages. */
export function readStudy(name: string, content: Uint8Array | string): Study {
  const cure = 'Give a .json file saved by the Scaling view or by vcycle bench.';
  if (content.length > MAX_STUDY_BYTES) throw invalidInput(name, `is too large for a study. ${cure}`);
  const json = parseJson(name, decodeText(name, content));
  if (!isRecord(json) || json.format !== STUDY_FORMAT) throw invalidInput(name, `is not a scaling study. ${cure}`);
  if (json.version !== STUDY_VERSION) {
    throw invalidInput(
      name,
      `its version is ${describe(json.version)}, and this vcycle reads version ${STUDY_VERSION}.`,
    );
  }
  const message = ({ type }: { type: string }): string => (type === 'array' ? 'a list' : 'an object');
  const [issue] = v.safeParse(studyFormat, json, { abortEarly: true, message }).issues ?? [];
  if (issue) {
    const fault =
      issue.input === undefined ? 'is missing' : `should be ${issue.message}, and is ${describe(issue.input)}`;
    throw invalidInput(name, `${pathOfIssue('', issue)} ${fault}. ${cure}`);
  }
  return json as unknown as Study;
}
