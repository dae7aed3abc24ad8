import { useSignal } from '@preact/signals';
import type { Adapter } from '../common/adapter.ts';
import { FileButton, Notice } from '../common/controls.tsx';
import { describeFailure } from '../common/failure.ts';
import { attachments, detach } from './attachments.ts';
import { Editor } from './editor.tsx';
import { examples } from './examples.ts';
import { makeLink, openExample, openFiles } from './open.ts';
import { equationIn, withCellsScaled } from './problem-text.ts';
import { cancel, check, failure, name, phase, solve, text } from './session.ts';

const EQUATIONS = new Map<unknown, string>([
  [undefined, '−∇·(β∇u) + ∇·(b u) + σu = f'],
  ['stokes', '−μΔv + ∇p = f,\u2003∇·v = 0'],
  ['poroelasticity', '−μΔu − (λ + μ)∇∇·u + ∇p = g,\u2003∂(∇·u)/∂t − kΔp = f'],
]);

export function ProblemPanel({ adapter }: { adapter: Adapter }) {
  const busy = phase.value === 'setup' || phase.value === 'solving';
  const shared = useSignal<{ text: string; copied: boolean } | undefined>(undefined);

  function scaleGrid(factor: number): void {
    text.value = withCellsScaled(text.value, factor);
    void solve();
  }
  async function share(): Promise<void> {
    const copied = await navigator.clipboard.writeText(makeLink()).then(
      () => true,
      () => false,
    );
    shared.value = { text: text.value, copied };
  }
  function remove(file: string): void {
    detach(file);
    void check();
  }

  return (
    <section class="card problem" aria-label="Problem">
      <div class="toolbar">
        <select
          class="grow"
          aria-label="Example"
          value={examples.some((example) => example.name === name.value) ? name.value : ''}
          onChange={({ currentTarget }) => openExample(examples[currentTarget.selectedIndex - 1], adapter)}
        >
          <option value="" disabled>
            Examples
          </option>
          {examples.map((example) => (
            <option key={example.name} value={example.name}>
              {example.title}
            </option>
          ))}
        </select>
        <FileButton label="Open…" accept=".json,.jsonc,.npy,.stl" onFiles={(files) => openFiles(files, adapter)} />
        <button onClick={share}>Copy link</button>
      </div>
      <p class="equation">{EQUATIONS.get(equationIn(text.value)) ?? EQUATIONS.get(undefined)}</p>
      <Editor />
      {attachments.value.size > 0 && (
        <div class="toolbar">
          {[...attachments.value.keys()].map((file) => (
            <button key={file} class="chip" aria-label={`Remove ${file}`} onClick={() => remove(file)}>
              {file} ×
            </button>
          ))}
        </div>
      )}
      {failure.value && <Notice kind="error">{describeFailure(failure.value)}</Notice>}
      {phase.value === 'waiting' && (
        <Notice kind="warning">This link may ask for a large solve. Look it over, and press Solve to run it.</Notice>
      )}
      {shared.value?.text === text.value && (
        <Notice kind="info">
          {shared.value.copied ? 'The link is copied.' : 'The link is in the address bar.'}
          {attachments.value.size > 0 && ' It carries the text only: send the files with it.'}
        </Notice>
      )}
      <div class="toolbar">
        <button class="primary" aria-label="Solve the problem" title="Ctrl+Enter in the editor" onClick={() => solve()}>
          Solve
        </button>
        <button disabled={!busy} onClick={cancel}>
          Cancel
        </button>
        <span class="grow" />
        <button title="Halve the cells along each axis" onClick={() => scaleGrid(0.5)}>
          Coarser
        </button>
        <button title="Double the cells along each axis" onClick={() => scaleGrid(2)}>
          Finer
        </button>
      </div>
    </section>
  );
}
