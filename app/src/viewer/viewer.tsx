/** The solution, with the controls for looking at it and for saving it. */
import { useMemo, useState } from 'preact/hooks';
import type { Patch } from '../../../src/index.ts';
import { writeNpy, writePng, writeVti } from '../../../src/io/index.ts';
import { axisNames, indicesOf } from '../../../src/problem/grid.ts';
import { Menu, Segments, Slider, Toggle } from '../common/controls.tsx';
import { download } from '../common/download.ts';
import { figure } from '../common/format.ts';
import { palettes, type PaletteName } from '../render/palettes.ts';
import type { Field, Result } from '../solve/result.ts';
import { onPatch, patchChoices } from './patches.ts';
import * as settings from './settings.ts';
import { Stage } from './stage.tsx';

interface Shown {
  result: Result;
  field: Field;
}

const MODES = [
  ['slices', 'Slices'],
  ['isosurface', 'Isosurface'],
  ['volume', 'Volume'],
  ['section', 'Section'],
] as const;
const PALETTES = (Object.keys(palettes) as PaletteName[]).map((name) => [name, name] as const);
const NORMALS = axisNames.map((name, axis) => [axis, name] as const);

const writers: Record<string, (shown: Shown) => Uint8Array[]> = {
  '.vti': ({ result: { box, fields } }) =>
    writeVti({ grid: box, fields: Object.fromEntries(fields.map(({ name, values }) => [name, values])) }),
  '.npy': ({ result, field }) => writeNpy(field.values, result.box.cells.toReversed()),
  '.png': ({ result, field }) => writePng(result.box, field.values, field.name, { levelSet: result.levelSet }),
};

function Probe({ result: { grid }, field }: Shown) {
  const cell = settings.probed.value;
  if (cell === undefined || cell >= grid.cellCount)
    return <span class="probe hint">Point at a cell for its value</span>;
  const place = indicesOf(grid.cells, cell)
    .slice(0, grid.dimension)
    .map((index, axis) => `${axisNames[axis]} = ${figure(settings.centreOf(grid, axis, index), 5)}`);
  const value = field.values[cell];
  return (
    <span class="probe figure">
      <b>{Number.isNaN(value) ? 'Solid' : `${field.name} = ${figure(value, 7)}`}</b> at {place.join(', ')}
    </span>
  );
}

function Positions({ result: { grid }, field }: Shown) {
  const { normal, cuts, level } = settings;
  const mode = settings.modeFor(grid);
  const { low, high } = settings.colourRange(field);
  const sliders = settings
    .layersOf(grid)
    .map((layer, axis) => (
      <Slider
        key={axis}
        label={axisNames[axis]}
        max={grid.cells[axis] - 1}
        value={layer}
        shown={figure(settings.centreOf(grid, axis, layer))}
        onChange={(chosen) => (cuts.value = cuts.value.with(axis, (chosen + 0.5) / grid.cells[axis]))}
      />
    ));
  return (
    <div class="toolbar positions">
      {mode === 'slices' && sliders}
      {mode === 'section' && (
        <>
          <Segments label="Across" options={NORMALS} value={normal.value} onChange={(axis) => (normal.value = axis)} />
          {sliders[normal.value]}
        </>
      )}
      {mode === 'isosurface' && (
        <Slider
          label="Level"
          min={0.005}
          max={0.995}
          step={0.005}
          value={level.value}
          shown={figure(low + level.value * (high - low), 4)}
          onChange={(chosen) => (level.value = chosen)}
        />
      )}
      {mode === 'volume' && <span class="hint">The further a value is from zero, the more opaque it is.</span>}
    </div>
  );
}

export function Viewer({ whole, name, software }: { whole: Result; name: string; software: boolean }) {
  const [chosenPatch, setPatch] = useState<Patch | undefined>(undefined);
  const patch = whole.patches.find((other) => other === chosenPatch);
  const result = useMemo(() => (patch ? onPatch(whole, patch) : whole), [whole, patch]);
  const { mode, palette, fieldName } = settings;
  const { dimension } = result.grid;
  const field = result.fields.find((other) => other.name === fieldName.value) ?? result.fields[0];
  const hasContours = settings.castsRays() && ['slices', 'section'].includes(settings.modeFor(result.grid));
  const shown = { result, field };
  return (
    <>
      <div class="toolbar">
        {dimension === 3 && !settings.castsRays() && <span class="hint">The 3D views need WebGPU.</span>}
        {dimension === 3 && settings.castsRays() && (
          <Segments label="View" options={MODES} value={mode.value} onChange={(chosen) => (mode.value = chosen)} />
        )}
        {result.fields.length > 1 && (
          <Segments
            label="Field"
            options={result.fields.map((other) => [other.name, other.name] as const)}
            value={field.name}
            onChange={(chosen) => (fieldName.value = chosen)}
          />
        )}
        {whole.patches.length > 0 && (
          <Menu label="Grid" options={patchChoices(whole)} value={patch} onChange={setPatch} />
        )}
        {dimension > 1 && result.hasSurface && <Toggle label="Surface" state={settings.showsSurface} />}
        {dimension > 1 && result.patches.length > 0 && <Toggle label="Patches" state={settings.showsPatches} />}
        {dimension > 1 && hasContours && <Toggle label="Contours" state={settings.showsContours} />}
        {dimension > 1 && field.bulk && <Toggle label="Clip peaks" state={settings.clipsPeaks} />}
        <span class="grow" />
        {dimension > 1 && (
          <Menu
            label="Colours"
            options={PALETTES}
            value={palette.value}
            onChange={(chosen) => (palette.value = chosen)}
          />
        )}
      </div>
      <Stage {...shown} software={software} />
      {dimension === 3 && <Positions {...shown} />}
      <div class="toolbar footer">
        <Probe {...shown} />
        {Object.entries(writers).map(([extension, write]) => (
          <button
            key={extension}
            aria-label={`Download ${extension}`}
            disabled={!result.report.converged}
            onClick={() => download(name + extension, write(shown))}
          >
            ↓ {extension}
          </button>
        ))}
      </div>
    </>
  );
}
