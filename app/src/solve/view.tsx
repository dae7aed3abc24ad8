import { useEffect } from 'preact/hooks';
import { adapters, type Adapter } from '../common/adapter.ts';
import { DropZone } from '../common/drop-zone.tsx';
import { Viewer } from '../viewer/viewer.tsx';
import { firstExample } from './examples.ts';
import { openExample, openFiles, openLink } from './open.ts';
import { ProblemPanel } from './problem-panel.tsx';
import { ReportPanel } from './report-panel.tsx';
import { phase, solved } from './session.ts';

export function SolveView({ adapter }: { adapter: Adapter }) {
  // Only once, so that a change of back end keeps the edits.
  useEffect(() => {
    if (!openLink(adapter)) openExample(firstExample, adapter);
  }, []);
  useEffect(() => {
    const follow = () => openLink(adapter);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, [adapter]);

  const busy = phase.value === 'setup' || phase.value === 'solving';
  return (
    <DropZone class="solve-layout" hint="Drop .json, .npy or .stl files" onFiles={(files) => openFiles(files, adapter)}>
      <ProblemPanel adapter={adapter} />
      <section class={`card viewer ${phase.value === 'solved' ? '' : 'stale'}`} aria-label="Solution">
        {solved.value ? (
          <Viewer
            whole={solved.value.result}
            name={solved.value.name}
            software={adapters.value.webgpu?.software ?? true}
          />
        ) : (
          <p class="placeholder">{busy ? 'The first solve compiles its kernels…' : 'The solution appears here.'}</p>
        )}
      </section>
      <ReportPanel />
    </DropZone>
  );
}
