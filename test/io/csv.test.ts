import { expect, test } from 'vitest';
import { type InterfacePoints, writeInterfaceCsv } from '../../src/io/csv.ts';
import { refusal } from './refusal.ts';

function surfaceOf(count: number): Required<InterfacePoints> {
  const list = (seed: number, length = count) =>
    new Float64Array(length).map((_, row) => Math.sin(seed + row) * 10 ** ((row % 600) - 300));
  const [inside, outside] = [3, 5].map((seed) => ({ values: list(seed), normalDerivatives: list(seed + 1) }));
  return { positions: list(1, 3 * count), normals: list(2, 3 * count), inside, outside };
}

const linesOf = (surface: InterfacePoints) =>
  Buffer.concat(writeInterfaceCsv(surface)).toString().trimEnd().split('\n');

test.each([0, 5000])('%d rows read back exactly', (count) => {
  const surface = surfaceOf(count);
  const { positions, normals, inside, outside } = surface;
  const [header, ...rows] = linesOf(surface);
  const columns = (...places: number[]) =>
    Float64Array.from(rows.flatMap((row) => places.map((place) => Number(row.split(',')[place]))));
  expect(header).toBe('x,y,z,nx,ny,nz,uInside,uOutside,dudnInside,dudnOutside');
  expect([columns(0, 1, 2), columns(3, 4, 5)]).toEqual([positions, normals]);
  expect([columns(6), columns(7)]).toEqual([inside.values, outside.values]);
  expect([columns(8), columns(9)]).toEqual([inside.normalDerivatives, outside.normalDerivatives]);
});

test('a body has NaN inside', () => {
  expect(linesOf({ ...surfaceOf(1), inside: undefined })[1]).toMatch(/,NaN,[^N]+,NaN,[^N]+$/);
});

test('a list that is missing or short is named', () => {
  const surface = surfaceOf(3);
  expect(() => writeInterfaceCsv({ ...surface, normals: undefined! })).toThrow(refusal('surface.normals', /nothing/));
  const short = { ...surface, positions: new Float64Array(2) };
  expect(() => writeInterfaceCsv(short)).toThrow(refusal('surface.positions', /2 values/));
});
