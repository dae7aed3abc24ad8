/** Warns of formulas that have detail too fine for the grid or the time step. */
import type { CheckedField } from '../problem/checked.ts';
import { axisNames } from '../problem/grid.ts';
import { findNarrow, type Feature } from './narrow.ts';
import { TIME } from './profile.ts';
import type { Subject } from './subject.ts';
import { describePlace, rounded } from './wording.ts';

/**
 * The warnings of each field, so that later solves do not search it again. An update replaces only the fields it
 * changes.
 */
const examined = new WeakMap<CheckedField, readonly string[]>();

function describeFeature(subject: Subject, { point, value, widths, axis, axes, cell }: Feature): string {
  const { field, role, side, spacing, extent, cure } = subject;
  const place = `near ${describePlace(point, axes, spacing)}${side ? ` on ${side}` : ''}`;
  const [width, size] = [rounded(widths[axis]), rounded(cell)];
  if (axis === TIME) {
    const steps = Math.ceil(Number(((2 * extent.max[TIME]) / widths[axis]).toPrecision(2)));
    return (
      `${field.name} has a pulse of ${rounded(value)} ${place} that lasts ${width}, and a step is ${size}. ` +
      `The steps miss it or give it the wrong weight. Raise time.steps to ${steps} or more, or spread it over two steps.`
    );
  }
  const isMask = role === 'wall' || role === 'obstacle';
  const what = isMask
    ? `a ${value === 0 ? 'gap' : 'part'}`
    : `a ${role === 'conductivity' ? 'layer' : 'peak'} of ${rounded(value)}`;
  const kept = isMask ? '' : ` with the same ${role === 'conductivity' ? 'effect' : 'total'}`;
  return (
    `${field.name} has ${what} ${place} that is ${width} wide along ${axisNames[axis]}, and a cell is ${size}. ` +
    `The samples miss it or give it the wrong weight. Use more cells along ${axisNames[axis]}${cure}, ` +
    `or widen it to two cells${kept}.`
  );
}

/** Gives at most one warning for each field, even if the field is used on several walls. */
export function fieldWarnings(subjects: readonly Subject[]): string[] {
  return [...new Set(subjects.map(({ field }) => field))].flatMap((field) => {
    if (field.kind !== 'formula' || !field.definition) return [];
    const formula = { ...field, definition: field.definition };
    if (!examined.has(field)) {
      const warnings: string[] = [];
      for (const subject of subjects) {
        const feature = subject.field === field && warnings.length === 0 && findNarrow(subject, formula);
        if (feature) warnings.push(describeFeature(subject, feature));
      }
      examined.set(field, warnings);
    }
    return examined.get(field)!;
  });
}
