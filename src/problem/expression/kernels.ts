/**
 * Each operation of the language, over the first `n` entries of its operands. Every one has a loop of its own,
 * because a shared loop would call through a pointer at each point, which costs more than most of the operations.
 */
export type Kernel = (out: Float64Array, n: number, operands: readonly Float64Array[]) => void;

const power: Kernel = (out, n, [a, b]) => {
  for (let i = 0; i < n; i++) out[i] = b[i] === 2 ? a[i] * a[i] : a[i] ** b[i];
};

/** Math.hypot is slow, and is needed only where the squares overflow or underflow. */
const hypot: Kernel = (out, n, operands) => {
  out.fill(0, 0, n);
  for (const a of operands) {
    for (let i = 0; i < n; i++) out[i] += a[i] * a[i];
  }
  for (let i = 0; i < n; i++) out[i] = out[i] > 1e-290 && out[i] < Infinity ? Math.sqrt(out[i]) : hypotAt(operands, i);
};

function hypotAt(operands: readonly Float64Array[], i: number): number {
  return Math.hypot(...operands.map((a) => a[i]));
}

export const kernels = {
  '+': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = a[i] + b[i];
  },
  '-': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = a[i] - b[i];
  },
  '*': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = a[i] * b[i];
  },
  '/': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = a[i] / b[i];
  },
  '^': power,
  '<': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Number(a[i] < b[i]);
  },
  '<=': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Number(a[i] <= b[i]);
  },
  '>': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Number(a[i] > b[i]);
  },
  '>=': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Number(a[i] >= b[i]);
  },
  '==': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Number(a[i] === b[i]);
  },
  '!=': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Number(a[i] !== b[i]);
  },
  '&&': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Number(a[i] !== 0 && b[i] !== 0);
  },
  '||': (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Number(a[i] !== 0 || b[i] !== 0);
  },
  not: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Number(a[i] === 0);
  },
  negate: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = -a[i];
  },
  choose: (out, n, [condition, a, b]) => {
    for (let i = 0; i < n; i++) out[i] = condition[i] !== 0 ? a[i] : b[i];
  },
  sin: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.sin(a[i]);
  },
  cos: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.cos(a[i]);
  },
  tan: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.tan(a[i]);
  },
  asin: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.asin(a[i]);
  },
  acos: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.acos(a[i]);
  },
  atan: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.atan(a[i]);
  },
  sinh: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.sinh(a[i]);
  },
  cosh: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.cosh(a[i]);
  },
  tanh: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.tanh(a[i]);
  },
  exp: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.exp(a[i]);
  },
  log: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.log(a[i]);
  },
  sqrt: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.sqrt(a[i]);
  },
  abs: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.abs(a[i]);
  },
  sign: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.sign(a[i]);
  },
  floor: (out, n, [a]) => {
    for (let i = 0; i < n; i++) out[i] = Math.floor(a[i]);
  },
  atan2: (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Math.atan2(a[i], b[i]);
  },
  min: (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Math.min(a[i], b[i]);
  },
  max: (out, n, [a, b]) => {
    for (let i = 0; i < n; i++) out[i] = Math.max(a[i], b[i]);
  },
  pow: power,
  hypot,
} satisfies Record<string, Kernel>;

export type Operation = keyof typeof kernels;
