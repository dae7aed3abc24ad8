/** Finds where φ changes sign on many segments at once: secant steps, and bisection where those stall. */

export interface Segments {
  /** Three numbers for each segment. */
  readonly starts: Float64Array;
  readonly steps: Float64Array;
  /** φ at the two ends. */
  readonly startValues: Float64Array;
  readonly endValues: Float64Array;
}

/** Gives φ at places. */
export type Evaluate = (places: Float64Array) => Float64Array;

const BATCH = 2048;
const TOLERANCE = 1e-9;
/** A secant tells how far the root is only once its two points are this close. */
const LOCAL = 1e-3;
const MOST_STEPS = 120;

/** The t of each root start + t·step, or NaN if both ends are on one side. φ may have kinks and jumps. */
export function findRoots(segments: Segments, evaluate: Evaluate): Float64Array {
  const roots = new Float64Array(segments.startValues.length).fill(NaN);
  for (let first = 0; first < roots.length; first += BATCH) {
    findBatch(segments, first, roots.subarray(first, first + BATCH), evaluate);
  }
  return roots;
}

function findBatch(segments: Segments, first: number, roots: Float64Array, evaluate: Evaluate): void {
  const { starts, steps, startValues, endValues } = segments;
  const filled = (value: number): Float64Array => new Float64Array(roots.length).fill(value);
  const [low, high, older, newer, olderStep] = [filled(0), filled(1), filled(0), filled(1), filled(Infinity)];
  const olderValue = startValues.slice(first, first + roots.length);
  const newerValue = endValues.slice(first, first + roots.length);
  const places = new Float64Array(3 * roots.length);
  const active = new Int32Array(roots.length);
  let count = 0;
  for (let i = 0; i < roots.length; i++) if (olderValue[i] < 0 !== newerValue[i] < 0) active[count++] = i;

  for (let round = 0; round < MOST_STEPS; round++) {
    let kept = 0;
    for (let entry = 0; entry < count; entry++) {
      const i = active[entry];
      const gap = newer[i] - older[i];
      let t = newer[i] - (newerValue[i] * gap) / (newerValue[i] - olderValue[i]);
      const step = Math.abs(t - newer[i]);
      const bracketed = t >= low[i] && t <= high[i];
      const converged = bracketed && step < TOLERANCE && Math.abs(gap) < LOCAL;
      if (!converged) {
        if (!bracketed || step > olderStep[i] / 2) t = (low[i] + high[i]) / 2;
        else t = Math.min(Math.max(t, low[i] + TOLERANCE / 4), high[i] - TOLERANCE / 4);
      }
      roots[i] = t;
      if (converged || high[i] - low[i] < TOLERANCE) continue;
      if (round > 0) olderStep[i] = Math.abs(gap);
      const at = 3 * (first + i);
      for (let axis = 0; axis < 3; axis++) places[3 * kept + axis] = starts[at + axis] + t * steps[at + axis];
      active[kept++] = i;
    }
    count = kept;
    if (count === 0) return;
    const values = evaluate(places.subarray(0, 3 * count));
    for (let entry = 0; entry < count; entry++) {
      const i = active[entry];
      older[i] = newer[i];
      olderValue[i] = newerValue[i];
      newer[i] = roots[i];
      newerValue[i] = values[entry];
      if (values[entry] < 0 === startValues[first + i] < 0) low[i] = roots[i];
      else high[i] = roots[i];
    }
  }
}
