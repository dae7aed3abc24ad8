import { describe, expect, it } from 'vitest';
import { writeVti } from '../../src/io/vti.ts';
import { refusal } from './refusal.ts';

/** The XML, and each array as found by its declared offset. */
function open(parts: Uint8Array[]): { xml: string; arrays: Float64Array[] } {
  const file = Buffer.concat(parts);
  const start = file.indexOf('_', file.indexOf('<AppendedData')) + 1;
  const xml = file.toString('utf8', 0, start);
  const arrays = [...xml.matchAll(/offset="(\d+)"/g)].map(([, offset]) => {
    const first = start + Number(offset) + 8;
    return new Float64Array(
      new Uint8Array(file.subarray(first, first + Number(file.readBigUInt64LE(first - 8)))).buffer,
    );
  });
  return { xml, arrays };
}

const u = Float64Array.of(1.5, NaN);

describe('writeVti', () => {
  it.each([
    [{ cells: [2], min: [-3] }, 'WholeExtent="0 2 0 0 0 0" Origin="-3 0 0" Spacing="2 1 1"'],
    [{ cells: [1, 2], max: [1e-9, 4] }, 'WholeExtent="0 1 0 2 0 0" Origin="0 0 0" Spacing="1e-9 2 1"'],
    [{ cells: [1, 1, 2], min: [0, 0.5, -1] }, 'WholeExtent="0 1 0 1 0 2" Origin="0 0.5 -1" Spacing="1 0.5 1"'],
  ])('places the grid %j', (grid, geometry) => {
    expect(open(writeVti({ grid, fields: { u } })).xml).toContain(geometry);
  });

  it('keeps NaN, pads vectors and escapes names', () => {
    const fields = { u, '<a&"b">': [Float64Array.of(1, 2), Float64Array.of(3, 4)] };
    const { xml, arrays } = open(writeVti({ grid: { cells: [2, 1] }, fields }));
    expect(arrays).toEqual([u, Float64Array.of(1, 3, 0, 2, 4, 0)]);
    expect(xml).toContain('Scalars="u" Vectors="&#60;a&#38;&#34;b&#34;&#62;"');
  });

  it('joins the pieces of a long vector', () => {
    const component = new Float64Array(2 ** 20 + 3).map((_, cell) => cell + 1);
    const [vector] = open(writeVti({ grid: { cells: [component.length] }, fields: { flux: [component] } })).arrays;
    expect(vector.length).toBe(3 * component.length);
    expect(vector.every((value, index) => value === (index % 3 ? 0 : index / 3 + 1))).toBe(true);
  });

  it('names the field at fault', () => {
    const grid = { cells: [2, 1] };
    expect(() => writeVti({ grid: { cells: [3] }, fields: { u } })).toThrow(refusal('fields.u', /2 values.*3/));
    expect(() => writeVti({ grid, fields: { flux: [u] } })).toThrow(refusal('fields.flux', /each dimension/));
    expect(() => writeVti({ grid, fields: { flux: [u, u.subarray(1)] } })).toThrow(
      refusal('fields.flux[1]', /1 value/),
    );
    expect(() => writeVti({ grid, fields: { 'a\nb': u } })).toThrow(/control characters/);
    expect(() => writeVti({ grid: { cells: [0] }, fields: {} })).toThrow(refusal('grid.cells[0]', /at least 1/));
  });
});
