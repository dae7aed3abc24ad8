/** Decodes a text file in the encodings that editors and shells write. */
import { invalidInput } from '../errors.ts';

/** Stands where the bytes were not valid in the file's encoding. */
export const REPLACEMENT_CHARACTER = '\uFFFD';

function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}

/** With no byte-order mark, the first character tells: it is ASCII in JSON and in STL, so its other bytes are zero. */
export function encodingOf(bytes: Uint8Array): string {
  if (startsWith(bytes, [0, 0]) || (bytes[2] === 0 && bytes[3] === 0)) return 'utf-32';
  if (startsWith(bytes, [0xff, 0xfe]) || bytes[1] === 0) return 'utf-16le';
  if (startsWith(bytes, [0xfe, 0xff]) || bytes[0] === 0) return 'utf-16be';
  return 'utf-8';
}

/**
 * The text, with no byte-order mark and with "\n" ending each line. Invalid bytes become `REPLACEMENT_CHARACTER`
 * and are left to the caller, since in a comment they do no harm.
 */
export function decodeText(name: string, content: Uint8Array | string): string {
  let text = content;
  if (typeof text !== 'string') {
    const encoding = encodingOf(text);
    text = encoding === 'utf-32' ? '\0' : new TextDecoder(encoding).decode(text);
  }
  if (text.includes('\0')) throw invalidInput(name, 'is not text in UTF-8 or UTF-16. Give a JSON file saved as UTF-8.');
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}
