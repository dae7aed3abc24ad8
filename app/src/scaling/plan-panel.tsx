import { useState } from 'preact/hooks';
import { mediumNames, type MediumName } from '../../../src/study/media.ts';
import { defaultPlan, sizesUpTo } from '../../../src/study/plan.ts';
import { colourOf } from '../../../src/study/plots.ts';
import { studySheet } from '../../../src/study/sheet.ts';
import { studyCsv, studyFileName, studyJson } from '../../../src/study/write.ts';
import type { Adapter } from '../common/adapter.ts';
import { FileButton, Menu, Notice } from '../common/controls.tsx';
import { download } from '../common/download.ts';
import { describeFailure } from '../common/failure.ts';
import { activity, failure, overlay, own, start, stop, studies } from './session.ts';

const REPEATS = [1, 3, 5, 9].map((count) => [count, String(count)] as const);

const DESCRIPTIONS: Record<MediumName, string> = {
  uniform: 'β = 1',
  flat: 'Cells 16 times wider than tall',
  lognormal: 'A random β that spans several decades',
  bubbles: 'β = 1000 in 30 spheres',
  baffles: 'Seven solid walls, one cell thick',
  porous: 'The pores between 450 solid spheres',
};

const writers: Record<string, () => string> = {
  '.json': () => studyJson(own.value!),
  '.csv': () => studyCsv(own.value!),
  '.svg': () => studySheet(studies.value, document),
};

export function PlanPanel({ adapter }: { adapter: Adapter }) {
  const [plan, setPlan] = useState(() => defaultPlan(adapter));
  const busy = activity.value !== undefined;
  const toggle = (toggled: MediumName) =>
    setPlan({ ...plan, media: mediumNames.filter((name) => plan.media.includes(name) !== (name === toggled)) });
  return (
    <section class="card" aria-label="Study">
      <fieldset class="toolbar" disabled={busy} aria-label="Plan">
        {mediumNames.map((name) => (
          <label key={name} class="control medium" title={DESCRIPTIONS[name]} style={{ accentColor: colourOf(name) }}>
            <input type="checkbox" checked={plan.media.includes(name)} onChange={() => toggle(name)} />
            {name}
          </label>
        ))}
        <span class="grow" />
        <Menu
          label="Largest grid"
          options={sizesUpTo(adapter.largestCube).map((size) => [size, `${size}³`] as const)}
          value={plan.sizes.at(-1)!}
          onChange={(largest) => setPlan({ ...plan, sizes: sizesUpTo(largest) })}
        />
        <Menu
          label="Repeats"
          options={REPEATS}
          value={plan.repeats}
          onChange={(repeats) => setPlan({ ...plan, repeats })}
        />
      </fieldset>
      <div class="toolbar">
        <button class="primary" disabled={busy || plan.media.length === 0} onClick={() => start(adapter.backend, plan)}>
          Run study
        </button>
        <button disabled={!busy} onClick={stop}>
          Stop
        </button>
        {busy && <progress aria-label="Progress" value={activity.value!.done} />}
        <span class="activity hint grow" role="status">
          {activity.value?.text ?? (own.value && `Runs measured: ${own.value.runs.length}`)}
        </span>
        <FileButton label="Overlay…" accept=".json" onFiles={overlay} />
        {Object.entries(writers).map(([extension, write]) => (
          <button
            key={extension}
            aria-label={`Download ${extension}`}
            disabled={extension === '.svg' ? studies.value.length === 0 : !own.value?.runs.length}
            onClick={() => download(studyFileName(own.value?.date ?? new Date().toISOString()) + extension, [write()])}
          >
            ↓ {extension}
          </button>
        ))}
      </div>
      {failure.value && <Notice kind="error">{describeFailure(failure.value)}</Notice>}
      {own.value?.skipped.map(({ medium, size, reason }) => (
        <Notice key={medium} kind="warning">{`${medium} ends before ${size}³. ${reason}`}</Notice>
      ))}
    </section>
  );
}
