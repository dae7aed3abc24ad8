import * as Plot from '@observablehq/plot';
import { useCallback } from 'preact/hooks';
import type { Progress } from '../../../src/index.ts';
import { superscript } from '../../../src/io/figure/text.ts';
import { counted } from '../../../src/problem/wording.ts';
import { backendNames } from '../common/adapter.ts';
import { Chart } from '../common/chart.tsx';
import { Facts, Notice } from '../common/controls.tsx';
import { duration, figure, memory } from '../common/format.ts';
import type { Size } from '../common/use-size.ts';
import type { Result } from './result.ts';
import { history, phase, solved, text, tolerance } from './session.ts';

const MOST_DOTS = 60;
/** A long run in time shows only its latest iterations. */
const MOST_POINTS = 1000;

function statusText(): string {
  const last = history.value.at(-1);
  const report = solved.value?.result.report;
  switch (phase.value) {
    case 'setup':
      return 'Setting up and compiling kernels…';
    case 'solving':
      return `Solving: ${last?.step ? `step ${last.step}, ` : ''}iteration ${last?.iteration}`;
    case 'solved': {
      const work = counted(report!.iterations, 'iteration');
      return report!.converged ? `Converged in ${work}` : `Not converged after ${work}: ${report!.reason}`;
    }
    case 'cancelled':
      return 'Cancelled';
    default:
      return 'Not solved';
  }
}

function residualPlot(steps: readonly Progress[], target: number, size: Size): Element {
  const skipped = Math.max(0, steps.length - MOST_POINTS);
  const points = steps
    .slice(skipped)
    .map(({ step, relativeResidual }, index) => ({
      count: skipped + index + 1,
      step,
      exponent: Math.log10(relativeResidual),
    }))
    .filter(({ exponent }) => Number.isFinite(exponent));
  const exponents = points.map(({ exponent }) => exponent);
  const low = Math.floor(exponents.reduce((a, b) => Math.min(a, b), Math.log10(target) - 0.5));
  const high = Math.ceil(exponents.reduce((a, b) => Math.max(a, b), 0));
  const whole = (format: (value: number) => string) => (value: number) =>
    Number.isInteger(value) ? format(value) : '';
  const channels = { x: 'count', y: 'exponent' };
  return Plot.plot({
    ...size,
    ariaLabel: 'Residual against iteration',
    style: { fontSize: '11px' },
    marginLeft: 46,
    marginBottom: 34,
    x: {
      label: 'Iteration',
      domain: [skipped, Math.max(10, steps.length)],
      tickFormat: whole(String),
      labelArrow: false,
    },
    y: {
      label: 'Relative residual',
      labelArrow: false,
      domain: [low, high],
      grid: true,
      tickSpacing: 28,
      tickFormat: whole((exponent) => `10${superscript(exponent)}`),
    },
    marks: [
      Plot.ruleY([Math.log10(target)], { strokeDasharray: '4 3', strokeOpacity: 0.6 }),
      Plot.text(['tolerance'], { x: skipped, y: Math.log10(target), textAnchor: 'start', dx: 6, dy: -7, opacity: 0.7 }),
      Plot.line(points, { ...channels, z: ({ step }) => step ?? 0, stroke: 'var(--accent)' }),
      Plot.dot(points.length <= MOST_DOTS ? points : [], { ...channels, r: 2.5, fill: 'var(--accent)' }),
    ],
  });
}

function factsOf({ box, report }: Result): [string, string][] {
  const { error, permeability } = report;
  const extras = Object.entries({ 'Mean error': error?.l1, 'Largest error': error?.max, Permeability: permeability });
  return [
    ['Cells', box.cells.join(' × ')],
    ['Residual', figure(report.relativeResidual, 2)],
    ['Solve error', figure(report.errorEstimate, 1)],
    ['Cycles', String(report.cycles)],
    [report.backend === 'wasm' ? 'Memory' : 'GPU memory', memory(report.gpuBytes)],
    ['Setup', duration(report.setupMs)],
    ['Solve', duration(report.solveMs)],
    ['Compiling', duration(report.compileMs)],
    ['Back end', backendNames[report.backend]],
    ...extras.flatMap(([name, value]): [string, string][] => (value === undefined ? [] : [[name, figure(value)]])),
  ];
}

function Fluxes({ report }: Result) {
  const flows = Object.entries(report.fluxes).filter(([, flux]) => flux !== 0);
  const listed = flows.map(([side, flux]) => `${side}\u00a0${figure(flux, 4)}`).join(', ');
  return <Facts facts={listed ? [['Flux out', listed]] : []} />;
}

export function ReportPanel() {
  const [steps, target] = [history.value, tolerance.value];
  const draw = useCallback((size: Size) => residualPlot(steps, target, size), [steps, target]);
  const current = phase.value === 'solved' ? solved.value : undefined;
  const tone = current ? (current.result.report.converged ? 'good' : 'bad') : phase.value;
  return (
    <section class="card report" aria-label="Report">
      <h2 class={`status ${tone}`} aria-live="polite">
        {statusText()}
        {current && current.text !== text.value && <small> before your edits</small>}
      </h2>
      <div class="report-body">
        <Chart draw={draw} />
        <div>
          {current?.result.report.warnings.map((warning) => (
            <Notice key={warning} kind="warning">
              {warning}
            </Notice>
          ))}
          {current && <Facts facts={factsOf(current.result)} />}
          {current && <Fluxes {...current.result} />}
        </div>
      </div>
    </section>
  );
}
