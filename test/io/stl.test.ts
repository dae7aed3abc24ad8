import { expect, test } from 'vitest';
import { VcycleError } from '../../src/errors.ts';
import { readStl } from '../../src/io/stl.ts';
import { binaryStl, box, flat, textStl } from '../mesh/meshes.ts';
import { seeded } from '../problem/support.ts';
import { refusal } from './refusal.ts';

const mesh = box([-1.5, 0, 0], [0.25, 2, 3000]);
const text = textStl(mesh);
const binary = binaryStl(mesh, 'solid part');
const read = (content: string | Uint8Array) => readStl(Buffer.from(content), 'part.stl').triangles;

test.each<[string, string | Uint8Array]>([
  ['binary', binaryStl(mesh)],
  ['binary with a title like text', binaryStl(mesh, 'solid part\nfacet normal')],
  ['binary with no count', binaryStl(mesh, 'solid', 0)],
  ['binary with padding', Buffer.concat([binary, Buffer.alloc(340)])],
  ['binary with a last line', Buffer.concat([binary, Buffer.from('endsolid\r\n')])],
  ['text', text],
  ['upper case', text.toUpperCase()],
  ['CRLF, a mark and an end-of-file character', `\uFEFF${text.replaceAll('\n', '\r\n')}\x1a`],
  ['CR', text.replaceAll('\n', '\r')],
  ['one line', text.replaceAll('\n', ' ')],
  ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['two solids', textStl(mesh.slice(0, 5), '') + textStl(mesh.slice(5), 'the second vertex facet')],
  ['a Latin-1 name padded with zeros', Buffer.from(textStl(mesh, 'pièce\0\0\0'), 'latin1')],
  ['decimal commas', text.replaceAll('.', ',')],
  ['Fortran exponents', text.replace(/(?<=\d)e/g, 'D')],
  ['normals that are no numbers', text.replaceAll('normal 0 0 0', 'normal -nan 1.#QNAN -1.#IND')],
  ['keywords in two words', text.replaceAll('end', 'end ')],
  ['a colour and a comment', text.replace('\n', '\ncolor 1 0 0\n# exported\n')],
  ['a facet of four corners', textStl([...mesh.slice(0, 10), [...mesh[10], mesh[11][2]]])],
])('reads %s', (_, content) => {
  expect(Float64Array.from(read(content))).toEqual(flat(mesh));
});

test.each<[string, string | Uint8Array, RegExp]>([
  ['no bytes', '', /file is empty/],
  ['text with no facets', 'solid Empty\nendsolid Empty', /no triangles/],
  ['binary with no triangles', binaryStl([]), /no triangles/],
  ['binary cut short', binary.subarray(0, 400), /truncated: its header gives 12 triangles, and it has room for 6/],
  ['binary with too low a count', binaryStl(mesh, '', 5), /damaged/],
  ['binary with NaN', binaryStl(box([0, 0, 0], [1, NaN, 1])), /triangle 0 has the coordinate NaN/],
  ['text with NaN', text.replace('2.000000e+0', 'nan'), /line 4: expected a finite number, got "nan"/],
  ['text with a corner missing', text.replace(/ +vertex.*\n/, ''), /line 6: expected "vertex", got "endloop"/],
  ['another format', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n'.repeat(9), /not an STL mesh/],
])('refuses %s', (_, content, message) => {
  expect(() => read(content)).toThrow(refusal('part.stl', message));
});

test('a file cut at any place is refused as truncated', () => {
  for (const file of [binary, Buffer.from(text.slice(0, text.indexOf('endsolid') + 7))]) {
    for (let length = 1; length < file.length; length++) {
      expect(() => read(file.subarray(0, length))).toThrow(refusal('part.stl', /truncated/));
    }
  }
});

test('a damaged file is read or refused, and never crashes the reader', () => {
  const random = seeded(6);
  for (let trial = 0; trial < 2000; trial++) {
    const bytes = Buffer.from(random.pick<string | Uint8Array>([text, binary]));
    bytes[random.below(random.pick([90, bytes.length]))] = random.below(256);
    try {
      expect(read(bytes).every(Number.isFinite)).toBe(true);
    } catch (error) {
      expect(error).toBeInstanceOf(VcycleError);
    }
  }
});
