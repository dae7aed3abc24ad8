/** The frame of the page: its header, and the view that the address names. */
import { signal } from '@preact/signals';
import type { ComponentType } from 'preact';
import { useRef } from 'preact/hooks';
import icon from '../icon.svg';
import { BackendMenu, BackendNote } from './backend-note.tsx';
import { solvingAdapter, type Adapter } from './common/adapter.ts';
import { Menu } from './common/controls.tsx';
import { NoWebGpu } from './common/no-webgpu.tsx';
import { FlowView } from './flow/view.tsx';
import { ScalingView } from './scaling/view.tsx';
import { SolveView } from './solve/view.tsx';

const views: { id: string; title: string; View: ComponentType<{ adapter: Adapter; shown: boolean }> }[] = [
  { id: 'solve', title: 'Solve', View: SolveView },
  { id: 'flow', title: 'Flow', View: FlowView },
  { id: 'scaling', title: 'Scaling', View: ScalingView },
];

const viewInAddress = () => views.find(({ id }) => location.hash.split('?')[0] === `#${id}`) ?? views[0];
const current = signal(viewInAddress());
addEventListener('hashchange', () => (current.value = viewInAddress()));

const themes = [
  ['auto', 'Auto'],
  ['light', 'Light'],
  ['dark', 'Dark'],
] as const;
const theme = signal<string>(themes[0][0]);
theme.subscribe((scheme) => (document.documentElement.dataset.theme = scheme));

export function Shell() {
  const adapter = solvingAdapter.value;
  // A view that has been opened stays in the page, with its edits and results.
  const opened = useRef(new Set<string>()).current.add(current.value.id);
  return (
    <>
      <header>
        <h1>
          <img src={icon} alt="" /> vcycle
        </h1>
        <nav aria-label="Views">
          {views.map(({ id, title }) => (
            <a key={id} href={`#${id}`} aria-current={id === current.value.id ? 'page' : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <span class="adapter">{adapter && `${adapter.name}${adapter.software ? ' · CPU' : ''}`}</span>
        {adapter && <BackendMenu adapter={adapter} />}
        <Menu label="Theme" options={themes} value={theme.value} onChange={(scheme) => (theme.value = scheme)} />
      </header>
      {adapter ? (
        <BackendNote adapter={adapter} />
      ) : (
        <main>
          <NoWebGpu>vcycle needs WebGPU or WebAssembly with SIMD, and neither works here.</NoWebGpu>
        </main>
      )}
      {adapter &&
        views
          .filter(({ id }) => opened.has(id))
          .map(({ id, View }) => (
            <main key={id} class={`${id}-view`} hidden={id !== current.value.id}>
              <View adapter={adapter} shown={id === current.value.id} />
            </main>
          ))}
    </>
  );
}
