/** The picture of a field with its axes, as large as there is room for. */
import * as Plot from '@observablehq/plot';
import { useCallback, useRef } from 'preact/hooks';
import { Chart } from '../common/chart.tsx';
import { figure } from '../common/format.ts';
import { useSize, type Size } from '../common/use-size.ts';
import { orbitCamera, sectionRays, sectionSize } from '../render/camera.ts';
import type { Field, Result } from '../solve/result.ts';
import { BoxFrame } from './box-frame.tsx';
import { ColourBar } from './colour-bar.tsx';
import { Orbiter } from './orbiter.tsx';
import { PictureCanvas } from './picture-canvas.tsx';
import { roomWithinFrame, SectionFrame } from './section-frame.tsx';
import * as settings from './settings.ts';

interface Props {
  result: Result;
  field: Field;
  software: boolean;
}

const MOST_CURVE_POINTS = 4096;

function Curve({ result: { grid }, field }: Props) {
  const draw = useCallback(
    (size: Size) => {
      const stride = Math.ceil(grid.cellCount / MOST_CURVE_POINTS);
      const cells = Array.from({ length: Math.ceil(grid.cellCount / stride) }, (_, point) => point * stride);
      const channels = {
        x: (cell: number) => settings.centreOf(grid, 0, cell),
        y: (cell: number) => field.values[cell],
      };
      const marker = Plot.dot(cells, Plot.pointerX({ ...channels, fill: 'var(--accent)' }));
      const plot = Plot.plot({
        ...size,
        marginLeft: 64,
        marginBottom: 40,
        grid: true,
        style: { fontSize: '11px' },
        x: { label: 'x', domain: [grid.min[0], grid.max[0]] },
        y: { label: field.name, tickFormat: (value: number) => figure(value, 6) },
        marks: [Plot.line(cells, { ...channels, stroke: 'var(--accent)' }), marker],
      });
      plot.addEventListener('input', () => (settings.probed.value = plot.value ?? undefined));
      return plot;
    },
    [grid, field],
  );
  return <Chart draw={draw} />;
}

function Figure({ room, ...props }: Props & { room: Size }) {
  const { grid } = props.result;
  const patches = settings.showsPatches.value ? props.result.patches.map((patch) => patch.grid) : [];
  const look = {
    mode: settings.modeFor(grid),
    palette: settings.palette.value,
    range: settings.colourRange(props.field),
    layers: settings.layersOf(grid),
    level: settings.level.value,
    showsSurface: props.result.hasSurface && settings.showsSurface.value,
    showsContours: settings.showsContours.value,
  };
  if (look.mode === 'section') {
    const normal = settings.normalFor(grid);
    const size = sectionSize(grid, normal, roomWithinFrame(room));
    const rays = sectionRays(grid, normal, look.layers[normal], size);
    const depth = settings.centreOf(grid, normal, look.layers[normal]);
    const cut = patches.filter(({ min, max }) => grid.dimension < 3 || (min[normal] < depth && depth < max[normal]));
    return (
      <SectionFrame grid={grid} normal={normal} patches={cut} {...size}>
        <PictureCanvas {...props} shot={{ ...look, ...size, rays }} />
      </SectionFrame>
    );
  }
  const camera = orbitCamera(grid, settings.orbit.value, room);
  return (
    <Orbiter>
      <BoxFrame grid={grid} camera={camera} patches={patches} {...room}>
        <PictureCanvas {...props} shot={{ ...look, ...room, rays: camera.rays }} />
      </BoxFrame>
    </Orbiter>
  );
}

export function Stage(props: Props) {
  const box = useRef<HTMLDivElement>(null);
  const room = useSize(box);
  const isCurve = props.result.grid.dimension === 1;
  const palette = settings.palette.value;
  return (
    <div class="stage">
      <div class="room" ref={box}>
        {isCurve ? <Curve {...props} /> : room.width > 0 && <Figure {...props} room={room} />}
      </div>
      {!isCurve && (
        <ColourBar
          label={props.field.name}
          palette={palette}
          range={settings.colourRange(props.field)}
          extremes={props.field.range}
        />
      )}
    </div>
  );
}
