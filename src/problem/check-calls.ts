/** Checks the arguments of a solver's methods. */
import { invalidInput } from '../errors.ts';
import { checkField, onHost, withFields } from './check-field.ts';
import { checkKeys, unsupported } from './check-values.ts';
import type { CheckedField, CheckedHostField, CheckedProblem, Grid } from './checked.ts';
import { count, tolerance as toleranceFormat } from './format/numbers.ts';
import { parse } from './format/schema.ts';
import { describe, isRecord } from './wording.ts';

/** A recorded solve has nothing to gain from more: its buffers are float32. */
const MAX_RECORDED_CYCLES = 100;

const coefficientKeys = ['beta', 'sigma', 'solid'] as const;
const sideKeys = ['inside', 'outside'] as const;
const rules = { beta: 'positive', sigma: 'non-negative', solid: 'finite' } as const;

/** Recognises a WebGPU or DOM object, whose class need not be a global in every runtime. */
export function hasMethod<Kind>(value: unknown, name: keyof Kind): value is Kind {
  return typeof value === 'object' && value !== null && typeof Reflect.get(value, name) === 'function';
}

/** Whether the caller names a back end in place of a device. */
export function namesBackend(target: unknown): target is { backend: unknown } {
  return isRecord(target) && 'backend' in target;
}

/** `otherwise` continues the cure, for a call that takes more than a device. */
export function checkDevice(device: unknown, otherwise = ''): asserts device is GPUDevice {
  if (hasMethod<GPUDevice>(device, 'createComputePipeline')) return;
  throw invalidInput(
    'device',
    `expected a GPUDevice, got ${describe(device)}. Pass the result of await requestDevice()${otherwise}.`,
  );
}

export const OR_A_BACKEND = ', or { backend: "auto" }';

export const solveOptionKeys = ['source', 'guess', 'tolerance', 'signal', 'onProgress'] as const;

export interface CheckedSolveOptions<Progress> {
  source: CheckedField | undefined;
  guess: CheckedField | undefined;
  tolerance: number;
  acceptsRounding: boolean;
  signal: AbortSignal | undefined;
  onProgress: ((progress: Progress) => void) | undefined;
}

/** What the options of a solve are checked against, in a problem of any equation. */
interface SolveDefaults extends Pick<CheckedProblem, 'grid' | 'time'> {
  readonly solver: Pick<CheckedProblem['solver'], 'tolerance' | 'statesTolerance'>;
}

export function checkSolveOptions<Progress>(
  options: { signal?: AbortSignal; onProgress?: (progress: Progress) => void },
  { grid, solver, time }: SolveDefaults,
): CheckedSolveOptions<Progress> {
  const { source, guess, tolerance } = checkKeys('options', options, solveOptionKeys);
  const { signal, onProgress } = options;
  if (signal !== undefined && !hasMethod<AbortSignal>(signal, 'throwIfAborted')) {
    throw invalidInput('signal', `expected an AbortSignal, got ${describe(signal)}. Pass controller.signal.`);
  }
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalidInput('onProgress', `expected a function, got ${describe(onProgress)}.`);
  }
  if (time && guess !== undefined) throw unsupported('guess', 'a guess for a run in time', 'Set time.initial.');
  return {
    source: source === undefined ? undefined : checkField('source', source, grid, { time: time && 'varying' }),
    guess: guess === undefined ? undefined : checkField('guess', guess, grid),
    tolerance: parse(toleranceFormat, 'tolerance', tolerance === undefined ? solver.tolerance : tolerance),
    acceptsRounding: tolerance === undefined && !solver.statesTolerance,
    signal,
    onProgress,
  };
}

/** The problem with new coefficients. */
export function checkUpdate(input: unknown, problem: CheckedProblem): CheckedProblem {
  const sides = problem.interface?.sides;
  const given = checkKeys('coefficients', input, [...coefficientKeys, ...(sides ? sideKeys : [])]);
  const fieldOf = (name: string, key: keyof typeof rules, field: unknown): CheckedField =>
    checkField(name, field, problem.grid, { rule: rules[key], time: problem.time && 'steady' });
  const replacements = new Map<unknown, CheckedField>();
  for (const key of coefficientKeys.filter((name) => given[name] !== undefined)) {
    if (key !== 'solid' && sides?.every((side) => side[key] !== problem[key])) {
      throw invalidInput(key, `both sides of the interface have their own. Update inside.${key} or outside.${key}.`);
    }
    replacements.set(problem[key], fieldOf(key, key, given[key]));
  }
  const updated = withFields(problem, replacements);
  if (!updated.interface) return updated;
  const [inside, outside] = updated.interface.sides.map((side, index) => {
    const name = sideKeys[index];
    const own = checkKeys(name, given[name] ?? {}, ['beta', 'sigma']);
    const latest = (key: 'beta' | 'sigma'): CheckedHostField =>
      own[key] === undefined ? side[key] : onHost(fieldOf(`${name}.${key}`, key, own[key]));
    return { ...side, beta: latest('beta'), sigma: latest('sigma') };
  });
  return { ...updated, interface: { ...updated.interface, sides: [inside, outside] } };
}

/** A float32 for each cell, in a GPUBuffer. */
export function checkCellBuffer(name: string, input: unknown, grid: Grid): GPUBuffer {
  const field = hasMethod<GPUBuffer>(input, 'mapAsync') && checkField(name, input, grid);
  if (field && field.kind === 'buffer') return field.buffer;
  throw invalidInput(name, `expected a GPUBuffer with one float32 for each cell, got ${describe(input)}.`);
}

export function checkEncoder(encoder: unknown): void {
  if (hasMethod<GPUCommandEncoder>(encoder, 'beginComputePass')) return;
  throw invalidInput('encoder', `expected a GPUCommandEncoder with no pass open, got ${describe(encoder)}.`);
}

export function checkEncodeOptions(
  encoder: unknown,
  input: unknown,
  grid: Grid,
): { source: GPUBuffer; solution: GPUBuffer; cycles: number } {
  checkEncoder(encoder);
  const options = checkKeys('options', input, ['source', 'solution', 'cycles']);
  const cycles = parse(count, 'cycles', options.cycles ?? 2);
  if (cycles > MAX_RECORDED_CYCLES) throw invalidInput('cycles', `got ${cycles}. Use at most ${MAX_RECORDED_CYCLES}.`);
  const [source, solution] = (['source', 'solution'] as const).map((key) => checkCellBuffer(key, options[key], grid));
  if (source === solution) throw invalidInput('solution', 'is the same buffer as source. Give it one of its own.');
  return { source, solution, cycles };
}

export function checkEncodeUpdate(
  encoder: unknown,
  input: unknown,
  grid: Grid,
): Partial<Record<(typeof coefficientKeys)[number], GPUBuffer>> {
  checkEncoder(encoder);
  const given = Object.entries(checkKeys('coefficients', input, coefficientKeys)).filter(
    ([, buffer]) => buffer !== undefined,
  );
  return Object.fromEntries(given.map(([key, buffer]) => [key, checkCellBuffer(key, buffer, grid)]));
}
