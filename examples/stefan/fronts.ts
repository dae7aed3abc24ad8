/** Two melting problems with similarity solutions. `exact` is the front's distance from the origin at a time. */
import type { Melting } from './melt.ts';

type Similar = Melting & { exact(t: number): number };

/** Σ zᵏ/k!·coefficient(k) */
function series(z: number, coefficient: (k: number) => number): number {
  let sum = 0;
  for (let k = 0, term = 1; k < 60; k++, term *= z / k) sum += term * coefficient(k);
  return sum;
}

/** Neumann's solution: a warm wall at x = 0 melts a slab, whose face is at 2λ√τ with τ = t + ¼. */
export function slab(cells: number): Similar {
  const [lambda, age] = [0.35, 0.25];
  const gaussIntegral = (s: number): number => s * series(-s * s, (k) => 1 / (2 * k + 1));
  const exact = (t: number): number => 2 * lambda * Math.sqrt(t + age);
  return {
    grid: { cells: [cells], min: [0], max: [1] },
    rays: [[1, 0]],
    levelSet: (distances) => (x) => distances[0] - x,
    temperature: (x, _, t) =>
      2 * lambda * Math.exp(lambda ** 2) * (gaussIntegral(lambda) - gaussIntegral(x / (2 * Math.sqrt(t + age)))),
    distances: [exact(0)],
    rates: [lambda / Math.sqrt(age)],
    exact,
  };
}

const RAYS = 32;
const MODES = 6;

/** A disc of ice with the radius λ√τ, τ = 1 − t. Nothing keeps it round: its outline is a Fourier series. */
export function disc(cells: number): Similar {
  const lambda = 0.5;
  const angles = Array.from({ length: RAYS }, (_, ray) => (2 * Math.PI * ray) / RAYS);
  // u = F(r/√τ), where F′(s) is in proportion to exp(s²/4)/s.
  const integral = (s: number): number => Math.log(s) + series((s * s) / 4, (k) => k && 1 / (2 * k));
  const amplitude = (lambda ** 2 / 2) * Math.exp(-(lambda ** 2) / 4);
  return {
    grid: { cells: [cells, cells], min: [-1, -1], max: [1, 1] },
    rays: angles.map((angle) => [Math.cos(angle), Math.sin(angle)]),
    levelSet(radii) {
      const modes = Array.from({ length: MODES + 1 }, (_, mode) =>
        [Math.cos, Math.sin].map((wave) =>
          radii.reduce((sum, radius, ray) => sum + ((mode ? 2 : 1) * radius * wave(mode * angles[ray])) / RAYS, 0),
        ),
      );
      return (x, y) => {
        const angle = Math.atan2(y, x);
        return modes.reduce(
          (phi, [a, b], mode) => phi - a * Math.cos(mode * angle) - b * Math.sin(mode * angle),
          Math.hypot(x, y),
        );
      };
    },
    temperature: (x, y, t) =>
      amplitude * (integral(Math.max(Math.hypot(x, y) / Math.sqrt(1 - t), 0.1)) - integral(lambda)),
    distances: angles.map(() => lambda),
    rates: angles.map(() => -lambda / 2),
    exact: (t) => lambda * Math.sqrt(1 - t),
  };
}
