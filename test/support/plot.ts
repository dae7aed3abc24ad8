/** Curves on logarithmic axes, as SVG. */

export interface Curve {
  name: string;
  points: [x: number, y: number][];
}

const COLOURS = ['#0072b2', '#d55e00', '#009e73'];
const BOX = { left: 70, top: 20, width: 540, height: 300 };

const escape = (text: string): string => text.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const text = (x: number, y: number, content: string, attributes = 'text-anchor="middle"'): string =>
  `<text x="${x}" y="${y}" ${attributes}>${escape(content)}</text>`;

function decades(values: number[], start: number, length: number) {
  const [low, high] = [Math.floor(Math.log10(Math.min(...values))), Math.ceil(Math.log10(Math.max(...values)))];
  const at = (value: number): number => Math.round(start + (length * (Math.log10(value) - low)) / (high - low));
  return { at, ticks: Array.from({ length: high - low + 1 }, (_, index) => low + index) };
}

export function logLogPlot(curves: Curve[], xLabel: string, yLabel: string): string {
  const { left, top, width, height } = BOX;
  const points = curves.flatMap((curve) => curve.points);
  const x = decades(
    points.map(([value]) => value),
    left,
    width,
  );
  const y = decades(
    points.map(([, value]) => value),
    top + height,
    -height,
  );
  const parts = [
    '<rect width="640" height="370" fill="white"/>',
    ...x.ticks.map(
      (power) =>
        `<path d="M${x.at(10 ** power)} ${top}v${height}" stroke="#ddd"/>${text(x.at(10 ** power), top + height + 18, `${10 ** power}`)}`,
    ),
    ...y.ticks.map(
      (power) =>
        `<path d="M${left} ${y.at(10 ** power)}h${width}" stroke="#ddd"/>${text(left - 6, y.at(10 ** power) + 4, `1e${power}`, 'text-anchor="end"')}`,
    ),
    text(left + width / 2, top + height + 40, xLabel),
    text(-top - height / 2, 16, yLabel, 'text-anchor="middle" transform="rotate(-90)"'),
    ...curves.map(({ name, points }, index) => {
      const places = points.map(([a, b]) => [x.at(a), y.at(b)]);
      const marks = places.map(([a, b]) => `<circle cx="${a}" cy="${b}" r="3"/>`).join('');
      const label = text(left + 12, top + height - 54 + 20 * index, name, 'font-weight="bold"');
      return `<g fill="${COLOURS[index]}"><polyline points="${places.join(' ')}" fill="none" stroke="${COLOURS[index]}" stroke-width="2"/>${marks}${label}</g>`;
    }),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 370" font-family="sans-serif" font-size="13">\n${parts.join('\n')}\n</svg>\n`;
}
