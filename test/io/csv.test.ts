import { expect, test } from 'vitest';
import { type InterfaceColumns, writeInterfaceCsv } from '../../src/io/csv.ts';
import { refusal } from './refusal.ts';

function columnsOf(count: number): InterfaceColumns {
  const column = (seed: number) =>
    new Float64Array(count).map((_, row) => Math.sin(seed + row) * 10 ** ((row % 600) - 300));
  const [x, y, nx, ny, uInside, uOutside, dudnInside, dudnOutside] = [1, 2, 3, 4, 5, 6, 7, 8].map(column);
  return { dudnOutside, dudnInside, uOutside, uInside, ny, nx, y, x };
}

test.each([0, 5000])('%d rows read back exactly, with 0 for an axis left out', (count) => {
  const columns = columnsOf(count);
  const [header, ...rows] = Buffer.concat(writeInterfaceCsv(columns)).toString().trimEnd().split('\n');
  expect(header).toBe('x,y,z,nx,ny,nz,uInside,uOutside,dudnInside,dudnOutside');
  header.split(',').forEach((key, place) => {
    const read = Float64Array.from(rows, (row) => Number(row.split(',')[place]));
    expect(read).toEqual(columns[key as keyof InterfaceColumns] ?? new Float64Array(count));
  });
});

test('a column that is missing or short is named', () => {
  const columns = columnsOf(3);
  expect(() => writeInterfaceCsv({ ...columns, uInside: undefined! })).toThrow(refusal('columns.uInside', /nothing/));
  expect(() => writeInterfaceCsv({ ...columns, z: new Float64Array(2) })).toThrow(refusal('columns.z', /2 values/));
});
