/** Shows what the worker draws: coarsely while the view changes, and sharply once it rests. */
import { useEffect, useRef } from 'preact/hooks';
import { wasStopped } from '../common/background.ts';
import { failureOf } from '../common/failure.ts';
import type { Picture, Shot } from '../render/renderer.ts';
import { draw } from '../solve/engine.ts';
import type { Field, Result } from '../solve/result.ts';
import { failure } from '../solve/session.ts';
import { probed } from './settings.ts';

interface Props {
  result: Result;
  field: Field;
  shot: Shot;
  software: boolean;
}

const NO_CELL = 0xffffffff;
const DRAFT_MS = 50;
const SHARP_MS = 400;
const REST_MS = 150;
const LOWEST_DENSITY = 0.2;

class Painter {
  #picture: Picture | undefined;
  /** In fractions of the canvas, across and down. */
  #pointer: readonly [number, number] | undefined;
  readonly #canvas: HTMLCanvasElement;
  #wanted: Props | undefined;
  #busy = false;
  #msPerPixel: number;

  constructor(canvas: HTMLCanvasElement, software: boolean) {
    this.#canvas = canvas;
    this.#msPerPixel = software ? 1e-3 : 1e-5;
  }

  request(props: Props): void {
    this.#wanted = props;
    this.#canvas.ariaBusy = 'true';
    if (!this.#busy) void this.#work();
  }

  /** The value under a pointer that rests follows each new picture. */
  pointAt(pointer: readonly [number, number] | undefined): void {
    this.#pointer = pointer;
    probed.value = pointer && this.#picture && cellUnder(this.#picture, ...pointer);
  }

  dispose(): void {
    this.#wanted = undefined;
  }

  async #work(): Promise<void> {
    this.#busy = true;
    for (let props; this.#wanted && props !== this.#wanted;) {
      props = this.#wanted;
      try {
        await this.#refine(props);
      } catch (error) {
        if (wasStopped(error)) props = undefined;
        else failure.value = failureOf(error);
      }
    }
    this.#busy = false;
    this.#canvas.ariaBusy = 'false';
  }

  async #refine(props: Props): Promise<void> {
    // A second sample along each axis smooths the edges, where the adapter can afford it.
    const densityIn = (ms: number) => Math.sqrt(ms / (this.#msPerPixel * props.shot.width * props.shot.height));
    const sharp = densityIn(SHARP_MS) >= 2 ? 2 : Math.min(2, props.software ? devicePixelRatio : 1);
    const affordable = densityIn(DRAFT_MS);
    if (affordable < sharp) {
      await this.#paint(props, Math.max(LOWEST_DENSITY, affordable));
      for (let waited = 0; waited < REST_MS && props === this.#wanted; waited += 10) {
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
    }
    if (props === this.#wanted) await this.#paint(props, sharp);
  }

  async #paint({ result, field, shot }: Props, density: number): Promise<void> {
    const start = performance.now();
    const { width, height, data } = (this.#picture = await draw(result, field, shot, density));
    // A small picture's time is mostly the readback, which must not shrink the next one further.
    const cost = (performance.now() - start) / (width * height);
    this.#msPerPixel = density >= 1 ? cost : Math.min(cost, this.#msPerPixel);
    Object.assign(this.#canvas, { width, height });
    const image = new ImageData(new Uint8ClampedArray(data, 0, 4 * width * height), width, height);
    this.#canvas.getContext('2d')!.putImageData(image, 0, 0);
    if (this.#pointer && result === this.#wanted?.result) this.pointAt(this.#pointer);
  }
}

function cellUnder({ width, height, data }: Picture, across: number, down: number): number | undefined {
  if (across < 0 || across >= 1 || down < 0 || down >= 1) return undefined;
  const cell = new Uint32Array(data, 4 * width * height)[
    Math.floor(across * width) + width * Math.floor(down * height)
  ];
  return cell === NO_CELL ? undefined : cell;
}

export function PictureCanvas(props: Props) {
  const { result, field, shot, software } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const painter = useRef<Painter | undefined>(undefined);
  useEffect(() => {
    probed.value = undefined;
    (painter.current ??= new Painter(canvas.current!, software)).request(props);
  }, [result, field, JSON.stringify(shot)]);
  useEffect(() => () => painter.current?.dispose(), []);

  function probe({ offsetX, offsetY }: PointerEvent): void {
    (painter.current ??= new Painter(canvas.current!, software)).pointAt([offsetX / shot.width, offsetY / shot.height]);
  }
  return (
    <canvas
      ref={canvas}
      role="img"
      aria-label={`The field ${field.name}`}
      style={{ width: `${shot.width}px`, height: `${shot.height}px` }}
      onPointerMove={probe}
      onPointerDown={probe}
      onPointerLeave={({ pointerType }) => pointerType === 'mouse' && painter.current?.pointAt(undefined)}
    />
  );
}
