/** One reading of each frame, plotted, with its latest value under each pressure method. */
import * as Plot from '@observablehq/plot';
import { useCallback, useEffect, useState } from 'preact/hooks';
import { superscript } from '../../../src/io/figure/text.ts';
import { spreadOf } from '../../../src/study/figures.ts';
import { Chart } from '../common/chart.tsx';
import type { Size } from '../common/use-size.ts';
import { KEPT_READINGS, readings, type Method, type Reading } from './session.ts';

const COLOURS: Record<Method, string> = { Multigrid: 'var(--accent)', Jacobi: 'var(--warning)' };
/** Redrawing at each frame would take time from the flow, and make the figures unreadable. */
const REFRESH_MS = 250;
const READINGS_AVERAGED = 9;

interface Props {
  title: string;
  label: string;
  measure: 'divergence' | 'ms';
  format: (value: number) => string;
}

function historyPlot(shown: readonly Reading[], { label, measure }: Props, size: Size): Element {
  const first = shown[0]?.frame ?? 0;
  const points = shown.filter((reading) => reading[measure] > 0);
  const values = points.map((reading) => reading[measure]);
  const decades = [Math.floor(Math.log10(Math.min(1e-4, ...values))), Math.ceil(Math.log10(Math.max(1, ...values)))];
  const y: Plot.ScaleOptions =
    measure === 'ms'
      ? { domain: [0, Math.max(1, ...values)], nice: true, ticks: 5 }
      : {
          type: 'log',
          tickFormat: (value: number) => `10${superscript(Math.round(Math.log10(value)))}`,
          domain: decades.map((decade) => 10 ** decade),
          ticks: Array.from({ length: decades[1] - decades[0] + 1 }, (_, step) => 10 ** (decades[0] + step)),
        };
  return Plot.plot({
    ...size,
    style: { fontSize: '11px' },
    marginLeft: 58,
    marginTop: 26,
    marginBottom: 36,
    x: {
      label: 'Frame',
      labelArrow: false,
      domain: [first, first + Math.min(KEPT_READINGS, Math.max(60, shown.length))],
    },
    y: { ...y, label, labelArrow: false, grid: true },
    color: { type: 'identity' },
    marks: [Plot.line(points, { x: 'frame', y: measure, z: null, stroke: ({ method }: Reading) => COLOURS[method] })],
  });
}

export function HistoryCard(props: Props) {
  const [shown, setShown] = useState<readonly Reading[]>([]);
  const [latest] = useState(() => new Map<string, number>());
  useEffect(() => {
    const timer = setInterval(() => setShown(readings.value), REFRESH_MS);
    return () => clearInterval(timer);
  }, []);
  const draw = useCallback((size: Size) => historyPlot(shown, props, size), [shown]);

  // A method's figure stays after its readings have left the plot, until the flow starts afresh.
  if (!(shown[0]?.frame > 1)) latest.clear();
  for (const method of Object.keys(COLOURS)) {
    const recent = shown.filter((reading) => reading.method === method).slice(-READINGS_AVERAGED);
    if (recent.length > 0) latest.set(method, spreadOf(recent.map((reading) => reading[props.measure])).median);
  }
  return (
    <section class="card history" aria-label={props.title}>
      <div class="toolbar">
        <h2 class="grow">{props.title}</h2>
        {Object.entries(COLOURS).map(([method, color]) => (
          <span key={method} class="reading figure" style={{ color }}>
            {method} <b>{latest.has(method) ? props.format(latest.get(method)!) : '–'}</b>
          </span>
        ))}
      </div>
      <Chart draw={draw} />
    </section>
  );
}
