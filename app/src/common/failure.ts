import { VcycleError, type ErrorCode } from '../../../src/index.ts';

/** An error as plain data, which keeps its code on the way out of a worker. */
export interface Failure {
  code: ErrorCode | 'internal-error';
  message: string;
  field?: string;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof VcycleError) return { code: error.code, message: error.message, field: error.field };
  if (error instanceof Error) {
    return /allocation failed|Invalid typed array length|out of memory/i.test(error.message)
      ? { code: 'out-of-memory', message: 'There is not enough memory for an array. Use fewer cells.' }
      : { code: 'internal-error', message: error.message };
  }
  const isFailure = typeof error === 'object' && error !== null && 'code' in error && 'message' in error;
  return isFailure ? (error as Failure) : { code: 'internal-error', message: String(error) };
}

/** The library's cure for a lost device is addressed to programmers. */
export function describeFailure({ code, message }: Failure): string {
  if (code === 'device-lost') return 'The GPU device was lost. Your edits are kept: start again to get a new device.';
  return code === 'internal-error' ? `Something went wrong: ${message}` : message;
}
