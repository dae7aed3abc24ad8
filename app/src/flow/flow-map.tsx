/** A field of the flow on its axes. Dragging in it moves the obstacle. */
import { useEffect, useRef } from 'preact/hooks';
import { useSize } from '../common/use-size.ts';
import { ColourBar } from '../viewer/colour-bar.tsx';
import { roomWithinFrame, SectionFrame } from '../viewer/section-frame.tsx';
import { scales, type Quantity } from './pictures.ts';
import { frame, target } from './session.ts';
import { LENGTH, OBSTACLE } from './tunnel.ts';

const BOX = { min: [0, 0, 0], max: [LENGTH, 1, 0] } as const;
const KEY_STEP = 0.04;
const KEYS: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

function moveTo(x: number, y: number): void {
  const margin = 1.5 * OBSTACLE.radius;
  const within = (position: number, length: number) => Math.max(margin, Math.min(length - margin, position));
  target.value = [within(x, LENGTH), within(y, 1)];
}

function press(event: KeyboardEvent): void {
  const way = KEYS[event.key];
  if (!way) return;
  event.preventDefault();
  moveTo(target.value[0] + KEY_STEP * way[0], target.value[1] + KEY_STEP * way[1]);
}

export function FlowMap({ quantity }: { quantity: Quantity }) {
  const box = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const room = roomWithinFrame(useSize(box));
  const height = Math.max(1, Math.floor(Math.min(room.height, room.width / LENGTH)));
  useEffect(
    () =>
      frame.subscribe((shown) => {
        if (!shown) return;
        const image = quantity === 'divergence' ? shown.divergenceMap : shown.flow;
        const sized = Object.assign(canvas.current!, { width: image.width, height: image.height });
        sized.getContext('2d')!.putImageData(image, 0, 0);
      }),
    [quantity],
  );

  function drag({ buttons, offsetX, offsetY, pointerId }: PointerEvent): void {
    if (buttons !== 1) return;
    canvas.current!.setPointerCapture(pointerId);
    moveTo(offsetX / height, 1 - offsetY / height);
  }
  const [x, y] = target.value;
  return (
    <div class="stage flow-map">
      <div class="room" ref={box}>
        <SectionFrame grid={BOX} normal={2} width={LENGTH * height} height={height}>
          <canvas
            ref={canvas}
            tabIndex={0}
            aria-label={`The ${quantity}. Drag, or press the arrow keys, to move the obstacle`}
            style={{ width: `${LENGTH * height}px`, height: `${height}px` }}
            onPointerDown={drag}
            onPointerMove={drag}
            onKeyDown={press}
          />
          <span class="handle" style={{ left: `${x * height}px`, top: `${(1 - y) * height}px` }} />
        </SectionFrame>
      </div>
      <ColourBar {...scales[quantity]} />
    </div>
  );
}
