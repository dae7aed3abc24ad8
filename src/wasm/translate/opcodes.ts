/** The binary format of WebAssembly: its numbers, the instructions for each operation, and the module around a function. */
import type { Scalar } from './types.ts';

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

export function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

export const Kind = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b, none: 0x40 } as const;

export const Code = {
  ...{ block: 0x02, loop: 0x03, if: 0x04, end: 0x0b, br: 0x0c, call: 0x10 },
  ...{ get: 0x20, set: 0x21, tee: 0x22, i32Const: 0x41, f32Const: 0x43 },
} as const;

function simd(code: number): number[] {
  return [0xfd, ...unsigned(code)];
}

/** For operands of f32, u32 and i32. A boolean is a u32. */
type Codes = readonly [f32: number, u32?: number, i32?: number];

/** Each operation on scalars, and on quads. */
const CODES: Record<string, readonly [Codes, Codes]> = {
  load: [[0x2a, 0x28], [0x00]],
  store: [[0x38, 0x36], [0x0b]],
  add: [
    [0x92, 0x6a],
    [0xe4, 0xae],
  ],
  sub: [
    [0x93, 0x6b],
    [0xe5, 0xb1],
  ],
  mul: [
    [0x94, 0x6c],
    [0xe6, 0xb5],
  ],
  div: [[0x95, 0x6e, 0x6d], [0xe7]],
  rem: [[0, 0x70, 0x6f], [0]],
  neg: [[0x8c], [0xe1]],
  abs: [[0x8b], [0xe0]],
  ctz: [[0x68], [0]],
  // The pseudo-minimum and maximum are one machine instruction each; the true ones take eight.
  min: [[0], [0xea, 0xb7, 0xb6]],
  max: [[0], [0xeb, 0xb9, 0xb8]],
  and: [[0x71], [0x4e]],
  andNot: [[0], [0x4f]],
  or: [[0x72], [0x50]],
  xor: [[0x73], [0x51]],
  shl: [[0x74], [0xab]],
  shr: [
    [0, 0x76, 0x75],
    [0, 0xad, 0xac],
  ],
  eq: [
    [0x5b, 0x46],
    [0x41, 0x37],
  ],
  ne: [
    [0x5c, 0x47],
    [0x42, 0x38],
  ],
  lt: [
    [0x5d, 0x49, 0x48],
    [0x43, 0x3a, 0x39],
  ],
  le: [
    [0x5f, 0x4d, 0x4c],
    [0x45, 0x3e, 0x3d],
  ],
  select: [[0x1b], [0x52]],
  toFloat: [
    [0, 0xb3, 0xb2],
    [0, 0xfb, 0xfa],
  ],
  truncate: [
    [0, 0x01, 0x00],
    [0, 0xf9, 0xf8],
  ],
  reinterpret: [[0xbc, 0xbe], [0]],
  promote: [[0xbb], [0x5f]],
  splat: [[0], [0x13, 0x11]],
  extract: [[0], [0x1f, 0x1b]],
  replace: [[0], [0x20, 0x1c]],
  constant: [[0], [0x0c]],
  shuffle: [[0], [0x0d]],
};

/** On one float64, and on two. */
const FLOAT64_CODES: Record<string, readonly [number, number]> = {
  store: [0x39, 0x0b],
  add: [0xa0, 0xf0],
  sub: [0xa1, 0xf1],
  mul: [0xa2, 0xf2],
  div: [0xa3, 0xf3],
  max: [0, 0xf7],
  splat: [0, 0x14],
  demote: [0xb6, 0x5e],
};

export const ATOMIC_CODES: Record<string, number | undefined> = {
  ...{ atomicLoad: 0x10, atomicStore: 0x17, atomicAdd: 0x1e, atomicOr: 0x33, atomicSwapIfEqual: 0x48 },
};

export function instruction(op: string, scalar: Scalar, quad: boolean): number[] {
  if (scalar === 'f64') return quad ? simd(FLOAT64_CODES[op][1]) : [FLOAT64_CODES[op][0]];
  const [float, natural = float, whole = natural] = CODES[op][Number(quad)];
  const code = scalar === 'f32' ? float : scalar === 'i32' ? whole : natural;
  return quad ? simd(code) : op === 'truncate' ? [0xfc, code] : [code];
}

function list(items: readonly (readonly number[])[]): number[] {
  return unsigned(items.length).concat(...items);
}

function sized(bytes: readonly number[]): number[] {
  return unsigned(bytes.length).concat(bytes);
}

function text(name: string): number[] {
  return sized([...new TextEncoder().encode(name)]);
}

export interface FunctionCode {
  readonly locals: readonly number[];
  readonly body: readonly number[];
}

/** Of `run`; see index.ts. */
export const PARAMETERS = ['table', 'first', 'end', 'scratch'] as const;
const CHECK_PARAMETERS = 5;

/** A module that imports `host.memory` and perhaps `host.check`, and exports `run`. Profilers show its label. */
export function moduleOf(
  { locals, body }: FunctionCode,
  { shared, checked, label }: { shared?: boolean; checked?: boolean; label: string },
): Uint8Array<ArrayBuffer> {
  const signature = (parameters: number, results: number): number[] =>
    [0x60].concat(sized(Array(parameters).fill(Kind.i32)), sized(Array(results).fill(Kind.i32)));
  const memory = [...text('host'), ...text('memory'), 2, shared ? 3 : 1, 0, ...unsigned(2 ** 16)];
  const check = [...text('host'), ...text('check'), 0, 1];
  const run = checked ? 1 : 0;
  const sections: [id: number, bytes: number[]][] = [
    [1, list([signature(PARAMETERS.length, 0), signature(CHECK_PARAMETERS, 1)])],
    [2, list(checked ? [memory, check] : [memory])],
    [3, list([[0]])],
    [7, list([[...text('run'), 0, run]])],
    [
      10,
      list([
        sized(
          unsigned(locals.length).concat(
            locals.flatMap((kind) => [1, kind]),
            body,
            Code.end,
          ),
        ),
      ]),
    ],
    [0, [...text('name'), 1, ...sized(list([[run, ...text(label)]]))]],
  ];
  return new Uint8Array(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(...sections.map(([id, bytes]) => [id].concat(sized(bytes)))),
  );
}
