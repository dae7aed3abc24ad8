/** The gallery: every problem file in examples/. */
import type { Adapter } from '../common/adapter.ts';
import { cellsIn, withCellsScaled } from './problem-text.ts';

export interface Example {
  name: string;
  title: string;
  text: string;
}

const files = import.meta.glob<string>(['../../../examples/*.json', '!**/{package,tsconfig}*.json'], {
  query: '?raw',
  import: 'default',
  eager: true,
});

export const examples: Example[] = Object.entries(files).map(([path, text]) => {
  const name = /([^/]+)\.json$/.exec(path)![1];
  const words = name.replace(/-3d$/, '').replaceAll('-', ' ');
  return { name, title: `${words[0].toUpperCase()}${words.slice(1)} (${cellsIn(text).length}D)`, text };
});

export const firstExample = examples.find(({ name }) => name === 'air-bubble-3d') ?? examples[0];

/** What a software adapter solves in a second or so. */
const SOFTWARE_CELLS = 40_000;

/** Halving keeps the features of an example on the grid lines that they were placed on. */
export function sizedFor({ software }: Adapter, { text }: Example): string {
  while (software && cellsIn(text).reduce((product, count) => product * count) > SOFTWARE_CELLS) {
    text = withCellsScaled(text, 0.5);
  }
  return text;
}
