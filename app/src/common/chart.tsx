import { useEffect, useRef } from 'preact/hooks';
import { useSize, type Size } from './use-size.ts';

/** Holds a plot, and draws it again when its box or `draw` changes. */
export function Chart({ draw }: { draw: (size: Size) => Element }) {
  const box = useRef<HTMLDivElement>(null);
  const size = useSize(box);
  useEffect(() => {
    if (size.width > 0) box.current!.replaceChildren(draw(size));
  }, [draw, size]);
  return <div class="chart" ref={box} />;
}
