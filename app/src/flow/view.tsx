import { useEffect, useState } from 'preact/hooks';
import { adapters, type Adapter } from '../common/adapter.ts';
import { Menu, Notice, Segments } from '../common/controls.tsx';
import { describeFailure } from '../common/failure.ts';
import { duration, figure } from '../common/format.ts';
import { NoWebGpu } from '../common/no-webgpu.tsx';
import { FlowMap } from './flow-map.tsx';
import { HistoryCard } from './history-card.tsx';
import { cycles, failure, frame, method, paused, restart, run, sweeps, tracer } from './session.ts';
import { LENGTH, OBSTACLE, STEPS_PER_FRAME, VISCOSITY } from './tunnel.ts';

const counts = (...values: number[]) => values.map((value) => [value, String(value)] as const);

const METHODS = (['Multigrid', 'Jacobi'] as const).map((name) => [name, name] as const);
const TRACERS = [
  ['dye', 'Dye'],
  ['vorticity', 'Vorticity'],
] as const;
const GRIDS = [32, 64, 128, 256, 512].map((rows) => [rows, `${LENGTH * rows} × ${rows}`] as const);
const EFFORTS = {
  Multigrid: { label: 'Cycles', options: counts(1, 2, 3, 4), state: cycles },
  Jacobi: { label: 'Sweeps', options: counts(20, 40, 100, 400), state: sweeps },
};

function Clock() {
  const reynolds = (2 * OBSTACLE.radius) / VISCOSITY;
  return (
    <span class="hint figure">
      {frame.value ? `Re = ${figure(reynolds)}, t = ${frame.value.time.toFixed(2)}` : 'Compiling shaders…'}
    </span>
  );
}

/** The projection records into the simulation's encoder, so this view runs on WebGPU whatever the back end. */
export function FlowView({ shown }: { shown: boolean }) {
  const { webgpu } = adapters.value;
  if (webgpu) return <Tunnel adapter={webgpu} shown={shown} />;
  return <NoWebGpu>The wind tunnel runs only on WebGPU. Solve and Scaling work without it.</NoWebGpu>;
}

function Tunnel({ adapter, shown }: { adapter: Adapter; shown: boolean }) {
  const [rows, setRows] = useState(adapter.software ? 64 : 256);
  const running = shown && !paused.value;
  useEffect(() => (running ? run(rows) : undefined), [running, rows]);
  const { state: effort, ...effortMenu } = EFFORTS[method.value];
  return (
    <div class="flow-layout">
      <section class="card" aria-label="Controls">
        <div class="toolbar">
          <Segments
            label="Pressure"
            options={METHODS}
            value={method.value}
            onChange={(chosen) => (method.value = chosen)}
          />
          <Menu {...effortMenu} value={effort.value} onChange={(chosen) => (effort.value = chosen)} />
          <Menu label="Cells" options={GRIDS} value={rows} onChange={setRows} />
          <button onClick={() => (paused.value = !paused.value)}>{paused.value ? 'Resume' : 'Pause'}</button>
          <button onClick={restart}>Restart</button>
          <span class="grow" />
          <Clock />
        </div>
        {adapter.software && (
          <Notice kind="info">
            The wind tunnel runs only on WebGPU, so here it uses the software adapter, {adapter.name}.
          </Notice>
        )}
        {failure.value && <Notice kind="error">{describeFailure(failure.value)}</Notice>}
      </section>
      <section class="card" aria-label="Flow">
        <div class="toolbar">
          <h2>Wind tunnel</h2>
          <span class="hint grow">Drag the obstacle</span>
          <Segments
            label="Show"
            options={TRACERS}
            value={tracer.value}
            onChange={(chosen) => (tracer.value = chosen)}
          />
        </div>
        <FlowMap quantity={tracer.value} />
      </section>
      <section class="card" aria-label="Divergence">
        <div class="toolbar">
          <h2>Where divergence is left</h2>
        </div>
        <FlowMap quantity="divergence" />
      </section>
      <HistoryCard
        title="Frame time"
        label={`Milliseconds for ${STEPS_PER_FRAME} time steps`}
        measure="ms"
        format={duration}
      />
      <HistoryCard
        title="Divergence left"
        label="Root mean square of ∇·u"
        measure="divergence"
        format={(value) => figure(value, 2)}
      />
    </div>
  );
}
