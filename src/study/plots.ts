/** The plots of one or more studies, as SVG elements. */
import * as Plot from '@observablehq/plot';
import { extent } from 'd3-array';
import { scaleLog } from 'd3-scale';
import { formatNumber } from '../io/figure/scale.ts';
import { bandwidthGBps, megacellsPerSecond } from './figures.ts';
import { mediumNames } from './media.ts';
import type { Run, Spread, Study } from './types.ts';

export interface PlotSize {
  width: number;
  height: number;
  /** To draw in. Default: that of the page. */
  document?: Document;
}

export interface Panel {
  title: string;
  draw(studies: readonly Study[], size: PlotSize): Element;
}

/** After Okabe and Ito, for colour blindness. They show on white and on black. */
const COLOURS = ['#2f86d6', '#56c4e9', '#e69f00', '#009e73', '#d55e00', '#cc79a7'];
const DASHES = ['none', '6 3', '1.5 3', '8 3 1.5 3'];
const LEVEL_COLOURS = ['#3b5bab', '#3f8fc0', '#45b5a5', '#8ccb6c', '#e3c94a'];
const FRAME = { marginLeft: 52, marginRight: 20, marginTop: 26, marginBottom: 38, style: { fontSize: '11px' } };

export const colourOf = (medium: string): string => COLOURS[mediumNames.findIndex((name) => name === medium)] ?? '#888';
export const dashOf = (study: number): string => DASHES[study % DASHES.length];

const short = (value: number): string => formatNumber(value, 3);

/** At most six of the sizes, as numbers of cells. */
function cellTicks(studies: readonly Study[]): number[] {
  const sizes = [...new Set(studies.flatMap(({ runs }) => runs.map(({ size }) => size)))].sort((a, b) => a - b);
  return sizes.filter((_, index) => index % Math.ceil(sizes.length / 6) === 0).map((size) => size ** 3);
}

/** Whole decades round the values, with a tick wherever there is room for its number. */
function logAxis(values: readonly number[]): Plot.ScaleOptions {
  const [low = 1, high = 1] = extent(values.filter((value) => value > 0 && value < Infinity));
  const scale = scaleLog([low / 1.05, high * 1.05], [0, 1]).nice();
  return { type: 'log', domain: scale.domain(), ticks: scale.ticks().filter(scale.tickFormat(5)) };
}

interface Curves {
  title: string;
  label: string;
  valueOf(run: Run): Spread;
  linear?: boolean;
  /** A level to compare with. */
  ceilingOf?(study: Study): number;
}

function againstCells({ title, label, valueOf, linear, ceilingOf }: Curves): Panel {
  function marksOf(study: Study, index: number): Plot.Markish[] {
    const points = study.runs.map((run) => ({ ...run, ...valueOf(run), cells: run.size ** 3 }));
    const stroke = ({ medium }: Run): string => colourOf(medium);
    const strokeDasharray = dashOf(index);
    const ceiling = ceilingOf ? [ceilingOf(study)] : [];
    return [
      Plot.ruleY(ceiling, { strokeDasharray }),
      Plot.text(ceiling, { y: Plot.identity, text: () => 'copy', frameAnchor: 'left', dx: 4 + 34 * index, dy: 8 }),
      Plot.line(points, { x: 'cells', y: 'median', z: 'medium', sort: 'cells', stroke, strokeDasharray }),
      Plot.ruleX(points, { x: 'cells', y1: 'min', y2: 'max', stroke }),
      Plot.dot(points, {
        x: 'cells',
        y: 'median',
        r: 2.5,
        stroke,
        fill: (run: Run) => (run.converged ? stroke(run) : 'none'),
        title: (point: Run & Spread) =>
          `${point.medium}, ${point.size}³: ${short(point.median)} (${short(point.min)} to ${short(point.max)})` +
          `${point.converged ? '' : ', not converged'}\n${study.adapter}`,
      }),
    ];
  }
  function draw(studies: readonly Study[], size: PlotSize): Element {
    const values = studies.flatMap(({ runs }) => runs.map(valueOf)).flatMap(({ min, max }) => [min, max]);
    const y: Plot.ScaleOptions = linear
      ? { domain: [0, 1.15 * Math.max(5, ...values)], nice: true, ticks: 5 }
      : logAxis([...values, ...(ceilingOf ? studies.map(ceilingOf) : [])]);
    const tickFormat = (cells: number): string => `${Math.round(Math.cbrt(cells))}³`;
    return Plot.plot({
      ...FRAME,
      ...size,
      ariaLabel: title,
      grid: true,
      x: { type: 'log', label: 'Cells', labelArrow: false, inset: 14, ticks: cellTicks(studies), tickFormat },
      y: { ...y, label, labelArrow: false, tickFormat: short },
      color: { type: 'identity' },
      marks: studies.map(marksOf),
    });
  }
  return { title, draw };
}

const hasTimes = (run: Run): boolean => run.levels.every(({ ms }) => ms !== null);

/** The first study's largest run of each medium. Without timestamps, the bytes moved stand in for time. */
function drawLevels([{ runs, backend }]: readonly Study[], size: PlotSize): Element {
  const largest = runs.filter((run) => !runs.some((other) => other.medium === run.medium && other.size > run.size));
  const timed = largest.every(hasTimes);
  const last = LEVEL_COLOURS.length - 1;
  const parts = largest.flatMap((run) => {
    const costs = LEVEL_COLOURS.map(() => 0);
    for (const { level, ms, bytes } of run.levels) costs[Math.min(Math.floor(level), last)] += timed ? ms! : bytes;
    const total = costs.reduce((sum, cost) => sum + cost);
    return costs.map((cost, level) => ({ row: `${run.medium} ${run.size}³`, level, share: (100 * cost) / total }));
  });
  const nameOf = (level: number): string => (level === last ? `${level}+` : String(level));
  const stack = { x: 'share', y: 'row', z: 'level' };
  return Plot.plot({
    ...FRAME,
    ...size,
    ariaLabel: 'Time by level',
    marginLeft: 96,
    x: {
      label: timed
        ? `Share of ${backend === 'wasm' ? 'kernel' : 'GPU'} time, %; level 0 is the finest`
        : 'Share of bytes moved, % (no timestamps here)',
      labelArrow: false,
      domain: [0, 100],
      ticks: 5,
    },
    y: { label: null, domain: parts.map(({ row }) => row), tickSize: 0, padding: 0.25 },
    color: { type: 'identity' },
    marks: [
      Plot.barX(parts, {
        ...stack,
        fill: ({ level }) => LEVEL_COLOURS[level],
        title: ({ level, share }) => `Level ${nameOf(level)}: ${short(share)}%`,
      }),
      Plot.text(
        parts,
        Plot.stackX({
          ...stack,
          text: ({ level, share }) => (share >= 5 ? nameOf(level) : ''),
          fill: ({ level }) => (level < 2 ? 'white' : 'black'),
        }),
      ),
    ],
  });
}

export const panels: readonly Panel[] = [
  againstCells({ title: 'Solve time', label: 'Milliseconds', valueOf: ({ solveMs }) => solveMs }),
  againstCells({
    title: 'Iterations',
    label: 'Iterations to the tolerance',
    valueOf: ({ iterations }) => ({ median: iterations, min: iterations, max: iterations }),
    linear: true,
  }),
  againstCells({ title: 'Throughput', label: 'Million cells solved a second', valueOf: megacellsPerSecond }),
  againstCells({ title: 'Setup time', label: 'Milliseconds', valueOf: ({ setupMs }) => setupMs }),
  againstCells({
    title: 'Bandwidth against a copy',
    label: 'GB/s',
    valueOf: bandwidthGBps,
    ceilingOf: ({ copyGBps }) => copyGBps.median,
  }),
  { title: 'Time by level', draw: drawLevels },
];
