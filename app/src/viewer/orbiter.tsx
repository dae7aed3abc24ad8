/** Turns the camera by dragging, pinching, the wheel and the keyboard. */
import type { ComponentChildren } from 'preact';
import { useRef } from 'preact/hooks';
import { HOME, turned } from '../render/camera.ts';
import { orbit } from './settings.ts';

const RADIANS_PER_PIXEL = 0.008;
const KEY_TURN = Math.PI / 24;
const KEY_ZOOM = 1.15;

const KEYS: Partial<Record<string, [right: number, up: number, closer?: number]>> = {
  ArrowLeft: [KEY_TURN, 0],
  ArrowRight: [-KEY_TURN, 0],
  ArrowUp: [0, -KEY_TURN],
  ArrowDown: [0, KEY_TURN],
  '+': [0, 0, KEY_ZOOM],
  '=': [0, 0, KEY_ZOOM],
  '-': [0, 0, 1 / KEY_ZOOM],
};

function press(event: KeyboardEvent): void {
  const move = KEYS[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || (!move && event.key !== 'Home')) return;
  event.preventDefault();
  orbit.value = move ? turned(orbit.value, ...move) : HOME;
}

function scroll(event: WheelEvent): void {
  event.preventDefault();
  orbit.value = turned(orbit.value, 0, 0, Math.exp(-event.deltaY / 600));
}

export function Orbiter({ children }: { children: ComponentChildren }) {
  const pointers = useRef(new Map<number, PointerEvent>()).current;
  function grab(event: PointerEvent): void {
    (event.target as Element).setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
  }
  function drag(event: PointerEvent): void {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const other = [...pointers.values()].find((pointer) => pointer !== before);
    const apart = (from: PointerEvent, to: PointerEvent) => Math.hypot(from.x - to.x, from.y - to.y) || 1;
    pointers.set(event.pointerId, event);
    orbit.value = other
      ? turned(orbit.value, 0, 0, apart(event, other) / apart(before, other))
      : turned(orbit.value, (before.x - event.x) * RADIANS_PER_PIXEL, (event.y - before.y) * RADIANS_PER_PIXEL);
  }
  return (
    <div
      class="orbiter"
      tabIndex={0}
      role="application"
      aria-label="Camera: the arrow keys turn it, plus and minus zoom, and Home resets it"
      onKeyDown={press}
      onWheel={scroll}
      onPointerDown={grab}
      onPointerMove={drag}
      onLostPointerCapture={({ pointerId }) => pointers.delete(pointerId)}
      onDblClick={() => (orbit.value = HOME)}
    >
      {children}
    </div>
  );
}
