import { makeScale, type Range } from '../../../src/io/figure/scale.ts';
import { figure } from '../common/format.ts';
import { palettes, type PaletteName } from '../render/palettes.ts';

const STOPS = 32;

interface Props {
  label: string;
  range: Range;
  palette: PaletteName;
  /** Of the values. Those beyond the range are noted at its ends. */
  extremes?: Range;
}

export function ColourBar({ label, range, palette, extremes = range }: Props) {
  const { ticks, note } = makeScale(range, 6);
  const colours = Array.from({ length: STOPS + 1 }, (_, stop) => palettes[palette](stop / STOPS));
  return (
    <div class="colour-bar" role="img" aria-label={`Colours of ${label}, from ${range.low} to ${range.high}`}>
      <span class="name">
        <i>{label}</i> {note}
      </span>
      {extremes.high > range.high && <small class="highest">max {figure(extremes.high)}</small>}
      <div class="ramp" style={{ '--colours': colours.join() }}>
        {ticks.map(({ at, text }) => (
          <span key={text} style={{ '--at': `${100 * at}%` }}>
            {text}
          </span>
        ))}
      </div>
      {extremes.low < range.low && <small>min {figure(extremes.low)}</small>}
    </div>
  );
}
