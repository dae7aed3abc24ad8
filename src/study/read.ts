/** Reads a saved study, which may come from anywhere. */
import * as v from 'valibot';
import { invalidInput } from '../errors.ts';
import { parseJson } from '../io/json.ts';
import { decodeText } from '../io/text.ts';
import { pathOfIssue } from '../problem/format/schema.ts';
import { describe, isRecord } from '../problem/wording.ts';
import { STUDY_FORMAT, STUDY_VERSION, studySchema, type Study } from './types.ts';

export const MAX_STUDY_BYTES = 2 ** 20;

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
  const [issue] = v.safeParse(studySchema, json, { abortEarly: true, message }).issues ?? [];
  if (issue) {
    const fault =
      issue.input === undefined ? 'is missing' : `should be ${issue.message}, and is ${describe(issue.input)}`;
    throw invalidInput(name, `${pathOfIssue('', issue)} ${fault}. ${cure}`);
  }
  return json as unknown as Study;
}
