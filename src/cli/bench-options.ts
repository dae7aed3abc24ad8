/** Checks the options of `vcycle bench`, before a back end starts. */
import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { invalidInput } from '../errors.ts';
import { choiceOf } from '../problem/format/schema.ts';
import { listed } from '../problem/wording.ts';
import { mediumNames, type MediumName } from '../study/media.ts';
import { SMALLEST_SIZE } from '../study/plan.ts';
import { MAX_STUDY_BYTES, readStudy } from '../study/read.ts';
import type { Study } from '../study/types.ts';
import { systemCause } from './failure.ts';

export function parseMedia(text: string): MediumName[] {
  const media = text.split(',').map((word) => {
    const name = choiceOf(word, mediumNames);
    if (name) return name;
    throw invalidInput('--media', `"${word}" is unknown. Use ${listed([...mediumNames], 'or')}.`);
  });
  return [...new Set(media)];
}

export function checkSizes(sizes: readonly number[]): number[] {
  if (sizes.every((size) => size >= SMALLEST_SIZE)) return [...new Set(sizes)].sort((a, b) => a - b);
  throw invalidInput('--sizes', `the media need at least ${SMALLEST_SIZE} cells a side.`);
}

export async function loadStudy(path: string): Promise<Study> {
  const bytes = await buffer(createReadStream(path, { end: MAX_STUDY_BYTES })).catch((error: unknown) => {
    throw invalidInput('--compare', `cannot read "${path}": ${systemCause(error)}. Give the path of a saved study.`);
  });
  return readStudy(path, bytes);
}
