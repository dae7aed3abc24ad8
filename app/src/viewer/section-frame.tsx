/** The axes around a flat picture. */
import type { ComponentChildren } from 'preact';
import type { Patch } from '../../../src/index.ts';
import { makeScale } from '../../../src/io/figure/scale.ts';
import type { Grid } from '../../../src/problem/checked.ts';
import { axisNames } from '../../../src/problem/grid.ts';
import type { Size } from '../common/use-size.ts';
import { sectionAxes } from '../render/camera.ts';

const MARGIN = { left: 58, right: 14, top: 12, bottom: 40 };
const TICK = 5;

export function roomWithinFrame({ width, height }: Size): Size {
  return { width: width - MARGIN.left - MARGIN.right, height: height - MARGIN.top - MARGIN.bottom };
}

interface Props extends Size {
  grid: Pick<Grid, 'min' | 'max'>;
  normal: number;
  patches?: readonly Patch['grid'][];
  children: ComponentChildren;
}

export function SectionFrame({ grid: { min, max }, normal, width, height, patches = [], children }: Props) {
  const [horizontal, vertical] = sectionAxes(normal);
  const xScale = makeScale({ low: min[horizontal], high: max[horizontal] }, Math.max(2, width / 70));
  const yScale = makeScale({ low: min[vertical], high: max[vertical] }, Math.max(2, height / 60));
  const fraction = (point: readonly number[], axis: number) => (point[axis] - min[axis]) / (max[axis] - min[axis]);
  const x = (point: readonly number[]) => width * fraction(point, horizontal);
  const y = (point: readonly number[]) => height * (1 - fraction(point, vertical));
  return (
    <div class="framed" style={{ margin: `${MARGIN.top}px ${MARGIN.right}px ${MARGIN.bottom}px ${MARGIN.left}px` }}>
      {children}
      <svg class="overlay" width={width} height={height} aria-hidden="true">
        <rect class="rule" width={width} height={height} />
        {patches.map((patch, index) => (
          <path
            key={index}
            class="patch"
            d={`M${x(patch.min)},${y(patch.min)}H${x(patch.max)}V${y(patch.max)}H${x(patch.min)}Z`}
          />
        ))}
        {xScale.ticks.map(({ at, text }) => (
          <g key={text} transform={`translate(${at * width},${height})`}>
            <line class="rule" y2={TICK} />
            <text y={TICK + 9}>{text}</text>
          </g>
        ))}
        {yScale.ticks.map(({ at, text }) => (
          <g key={text} transform={`translate(0,${(1 - at) * height})`}>
            <line class="rule" x2={-TICK} />
            <text class="end" x={-TICK - 3}>
              {text}
            </text>
          </g>
        ))}
        <text class="name" x={width / 2} y={height + MARGIN.bottom - 10}>
          {axisNames[horizontal]} {xScale.note}
        </text>
        <text class="name" transform={`translate(${8 - MARGIN.left},${height / 2}) rotate(-90)`}>
          {axisNames[vertical]} {yScale.note}
        </text>
      </svg>
    </div>
  );
}
