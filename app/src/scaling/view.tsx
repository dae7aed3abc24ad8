import { useCallback } from 'preact/hooks';
import { bandwidthGBps, megacellsPerSecond } from '../../../src/study/figures.ts';
import { colourOf, dashOf, panels, type Panel } from '../../../src/study/plots.ts';
import { describeStudy, mediaOf } from '../../../src/study/sheet.ts';
import type { Run, Study } from '../../../src/study/types.ts';
import type { Adapter } from '../common/adapter.ts';
import { Chart } from '../common/chart.tsx';
import { DropZone } from '../common/drop-zone.tsx';
import { duration, figure, memory } from '../common/format.ts';
import type { Size } from '../common/use-size.ts';
import { PlanPanel } from './plan-panel.tsx';
import { overlay, own, remove, studies } from './session.ts';

function Line({ colour = 'currentColor', dash = 'none' }) {
  return (
    <svg width="26" height="8" aria-hidden="true">
      <path d="M0,4H26" stroke={colour} stroke-width="2" stroke-dasharray={dash} />
    </svg>
  );
}

function Key({ shown }: { shown: readonly Study[] }) {
  return (
    <section class="key" aria-label="Key">
      <div class="toolbar">
        {mediaOf(shown).map((medium) => (
          <span key={medium} class="control">
            <Line colour={colourOf(medium)} /> {medium}
          </span>
        ))}
      </div>
      {shown.map((study, index) => (
        <div key={index} class="control study">
          <Line dash={dashOf(index)} /> {describeStudy(study)}
          {study !== own.value && (
            <button class="chip" onClick={() => remove(study)}>
              Remove
            </button>
          )}
        </div>
      ))}
    </section>
  );
}

function PlotCard({ panel, shown }: { panel: Panel; shown: readonly Study[] }) {
  const draw = useCallback((size: Size) => panel.draw(shown, size), [panel, shown]);
  return (
    <section class="card">
      <h2>{panel.title}</h2>
      {shown.length > 0 ? <Chart draw={draw} /> : <p class="placeholder">Run a study, or drop a saved one here.</p>}
    </section>
  );
}

const columns: Record<string, (run: Run, study: Study) => string> = {
  Medium: ({ medium }) => medium,
  Cells: ({ size }) => `${size}³`,
  Iterations: ({ iterations, converged }) => `${iterations}${converged ? '' : ', not converged'}`,
  Setup: ({ setupMs }) => duration(setupMs.median),
  Solve: ({ solveMs }) => duration(solveMs.median),
  Range: ({ solveMs }) => `${duration(solveMs.min)} to ${duration(solveMs.max)}`,
  'Million cells/s': (run) => figure(megacellsPerSecond(run).median),
  'Share of a copy': (run, { copyGBps }) => `${figure((100 * bandwidthGBps(run).median) / copyGBps.median, 2)}%`,
  Memory: ({ gpuBytes }) => memory(gpuBytes),
};

function RunTable({ study }: { study: Study }) {
  return (
    <section class="card runs" tabIndex={0} aria-label="Runs">
      <table>
        <thead>
          <tr>
            {Object.keys(columns).map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {study.runs.map((run, index) => (
            <tr key={index}>
              {Object.entries(columns).map(([name, textOf]) => (
                <td key={name}>{textOf(run, study)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function ScalingView({ adapter }: { adapter: Adapter }) {
  const shown = studies.value;
  return (
    <DropZone class="scaling-layout" hint="Drop saved studies to overlay them" onFiles={overlay}>
      <PlanPanel key={adapter.backend} adapter={adapter} />
      {shown.length > 0 && <Key shown={shown} />}
      <div class="plots">
        {panels.map((panel) => (
          <PlotCard key={panel.title} panel={panel} shown={shown} />
        ))}
      </div>
      {shown.length > 0 && <RunTable study={shown[0]} />}
    </DropZone>
  );
}
