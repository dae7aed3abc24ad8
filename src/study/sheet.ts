/** All the plots and their key in one SVG file. */
import { describeAdapter } from './figures.ts';
import { colourOf, dashOf, panels } from './plots.ts';
import type { Study } from './types.ts';

const PANEL = { width: 400, height: 290 };
const COLUMNS = 3;
const EDGE = 20;
const LINE = 22;
const KEY_WIDTH = 110;

export function describeStudy(study: Study): string {
  // Another program may have saved the file again, with the time in its own zone.
  const when = study.date.replace(/^(.{10})[T ](.{5}).*(Z|\+00:?00)$/, '$1 $2 UTC');
  return `${describeAdapter(study)}, ${when}, median and range of ${study.repeats}`;
}

export function mediaOf(studies: readonly Study[]): string[] {
  return [...new Set(studies.flatMap(({ runs }) => runs.map(({ medium }) => medium)))];
}

export function studySheet(
  studies: readonly Study[],
  page: Document,
  serialise = (sheet: Element): string => new XMLSerializer().serializeToString(sheet),
): string {
  function element(name: string, attributes: Record<string, string | number>, ...children: (Node | string)[]): Element {
    const made = page.createElementNS('http://www.w3.org/2000/svg', name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
    made.append(...children);
    return made;
  }

  function keyEntry(x: number, y: number, text: string, stroke: string, dash = 'none'): Element {
    const sample = element('path', { d: `M${x},${y - 4}h24`, stroke, 'stroke-width': 2, 'stroke-dasharray': dash });
    return element('g', {}, sample, element('text', { x: x + 30, y }, text));
  }

  const keyEnd = EDGE + LINE * (studies.length + 1);
  const rowHeight = PANEL.height + LINE + EDGE;
  const width = EDGE + COLUMNS * (PANEL.width + EDGE);
  const height = keyEnd + EDGE + rowHeight * Math.ceil(panels.length / COLUMNS);
  const plots = panels.map(({ title, draw }, index) => {
    const x = EDGE + (index % COLUMNS) * (PANEL.width + EDGE);
    const y = keyEnd + EDGE + LINE + Math.floor(index / COLUMNS) * rowHeight;
    const heading = element('text', { y: -4, 'font-weight': 600, 'font-size': 14 }, title);
    return element('g', { transform: `translate(${x},${y})` }, heading, draw(studies, { ...PANEL, document: page }));
  });
  const sheet = element(
    'svg',
    { width, height, viewBox: `0 0 ${width} ${height}`, 'font-family': 'system-ui, sans-serif', 'font-size': 12 },
    element('rect', { width, height, fill: 'white' }),
    ...studies.map((study, index) =>
      keyEntry(EDGE, EDGE + LINE * (index + 0.5), describeStudy(study), 'black', dashOf(index)),
    ),
    ...mediaOf(studies).map((medium, index) =>
      keyEntry(EDGE + index * KEY_WIDTH, keyEnd - LINE / 2, medium, colourOf(medium)),
    ),
    ...plots,
  );
  return `${serialise(sheet)}\n`;
}
