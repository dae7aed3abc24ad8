import { expect, test } from 'vitest';
import { bandwidthGBps, describeAdapter, megacellsPerSecond, spreadOf } from '../../src/study/figures.ts';
import { defaultPlan } from '../../src/study/plan.ts';
import { readStudy } from '../../src/study/read.ts';
import { describeStudy } from '../../src/study/sheet.ts';
import { studyCsv, studyFileName, studyJson } from '../../src/study/write.ts';
import { sampleStudy } from './sample.ts';

const [run] = sampleStudy.runs;

test('a spread is the median with the extremes', () => {
  expect(spreadOf([10, 2, 9])).toEqual({ median: 9, min: 2, max: 10 });
  expect(spreadOf([10, 2, 9, 3]).median).toBe(6);
});

test('the slowest solve gives the lowest rate', () => {
  expect(megacellsPerSecond(run)).toEqual({ median: 50, min: 25, max: 100 });
  expect(bandwidthGBps(run)).toEqual({ median: 50, min: 25, max: 100 });
});

test('the default sizes follow the adapter', () => {
  const largest = (software: boolean, largestCube: number) => defaultPlan({ software, largestCube }).sizes.at(-1);
  expect([largest(true, 500), largest(false, 500), largest(false, 255)]).toEqual([64, 256, 192]);
  expect(defaultPlan({ software: true, backend: 'wasm', largestCube: 500 }).sizes.at(-1)).toBe(128);
});

test('a saved study reads back as it was', () => {
  expect(readStudy('a.json', studyJson(sampleStudy))).toEqual(sampleStudy);
  expect(studyFileName(sampleStudy.date)).toBe('scaling-2020-01-02-030405');
});

test('a study on WebAssembly says so, and one with no back end is of WebGPU', () => {
  const onWasm = readStudy('a.json', studyJson({ ...sampleStudy, software: true, backend: 'wasm' }));
  expect([sampleStudy, onWasm].map(describeAdapter)).toEqual([
    'An imaginary adapter',
    'An imaginary adapter, on the CPU',
  ]);
  expect(studyCsv(sampleStudy)).toMatch(/,backend\n.*,"webgpu"\n$/);
  expect(studyCsv(onWasm)).toMatch(/,"wasm"\n$/);
});

test('the table has a column for each figure and level', () => {
  const [header, row] = studyCsv(sampleStudy)
    .split('\n')
    .map((line) => line.split(','));
  expect(Object.fromEntries(header.map((name, column) => [name, row[column]]))).toMatchObject({
    adapter: '"An imaginary adapter"',
    cells: '1000000',
    solveMsMax: '40',
    dispatches: '100',
    level0Ms: '15',
    level1Ms: '',
  });
});

test('a name cannot become a formula or a column', () => {
  expect(studyCsv({ ...sampleStudy, adapter: '=1+1,"x"' })).toContain(`1,"'=1+1,""x""",`);
});

test.each([
  ['2026-01-31T12:30:45.123Z', '2026-01-31 12:30 UTC'],
  ['2026-01-31 12:30:45+00:00', '2026-01-31 12:30 UTC'],
  ['2026-01-31T18:00:45+05:30', '2026-01-31T18:00:45+05:30'],
])('the key calls a time UTC only if it is: %s', (date, shown) => {
  expect(describeStudy({ ...sampleStudy, date })).toContain(`, ${shown}, `);
});

test.each([
  ['[]', /is not a scaling study/],
  ['{ "format": ', /line 1/],
  [JSON.stringify({ ...sampleStudy, version: 2 }), /its version is 2/],
  [JSON.stringify({ ...sampleStudy, adapter: 'a\u0000' }), /adapter should be a line of text/],
  [
    JSON.stringify({ ...sampleStudy, runs: [{ ...run, solveMs: { median: '1' } }] }),
    /runs\[0\]\.solveMs\.median should be/,
  ],
  [JSON.stringify({ ...sampleStudy, backend: 'cuda' }), /backend should be "webgpu" or "wasm"/],
  [' '.repeat(2 ** 21), /too large/],
])('a bad file is refused with the reason: %#', (content, reason) => {
  expect(() => readStudy('a.json', content)).toThrow(reason);
});
