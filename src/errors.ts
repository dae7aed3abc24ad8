/** What went wrong, for programs to branch on. */
export type ErrorCode =
  /** The problem, a file or an argument is malformed. */
  | 'invalid-input'
  /** The input is well formed, but asks for something that this version does not do. */
  | 'unsupported'
  /** The command line found no browser, and could not get one. */
  | 'no-browser'
  /** WebGPU is missing, or offers no adapter. */
  | 'no-adapter'
  /** The grid exceeds the device's limits. */
  | 'too-large'
  /** An allocation failed. */
  | 'out-of-memory'
  /** The device or its browser went away. */
  | 'device-lost'
  /** The device rejected a command or a shader. */
  | 'device-error'
  /** The solver was used after `destroy`. */
  | 'destroyed'
  /** The solver was called while an earlier call was still running. */
  | 'busy';

/** Every error that vcycle raises on purpose. The message names the cause and the cure. */
export class VcycleError extends Error {
  override readonly name = 'VcycleError';
  readonly code: ErrorCode;
  /** The path of the input at fault, such as `boundary.xMin.neumann`. The message starts with it. */
  readonly field: string | undefined;

  constructor(code: ErrorCode, message: string, options: { field?: string; cause?: unknown } = {}) {
    super(options.field ? `${options.field}: ${message}` : message, 'cause' in options ? { cause: options.cause } : {});
    this.code = code;
    this.field = options.field;
  }
}

export function invalidInput(field: string, message: string): VcycleError {
  return new VcycleError('invalid-input', message, { field });
}
