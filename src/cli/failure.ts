/** How each kind of failure is reported. */
import { CommanderError } from 'commander';
import { constants } from 'node:os';
import { VcycleError } from '../errors.ts';
import type { Outcome } from './command.ts';

export const exitStatus = { success: 0, notConverged: 1, badInput: 2, machine: 3 } as const;

export class Interruption extends Error {
  readonly signal: NodeJS.Signals;

  constructor(signal: NodeJS.Signals) {
    super(`Interrupted by ${signal === 'SIGINT' ? 'Ctrl-C' : signal}. Nothing was written.`);
    this.signal = signal;
  }
}

export function failureOutcome(error: unknown): Outcome {
  if (error instanceof Interruption) return failed(128 + constants.signals[error.signal], 'interrupted', error.message);
  if (error instanceof CommanderError) {
    const fault = error.code === 'commander.help' ? 'expected a command' : error.message.replace(/^error: /, '');
    return failed(exitStatus.badInput, 'invalid-input', `${fault}\nRun "vcycle --help" for the usage.`);
  }
  if (error instanceof VcycleError) {
    const badInput = error.code === 'invalid-input' || error.code === 'unsupported';
    return failed(badInput ? exitStatus.badInput : exitStatus.machine, error.code, error.message, error.field);
  }
  if (error instanceof Error && /allocation failed|Invalid typed array length/i.test(error.message)) {
    return failed(exitStatus.machine, 'out-of-memory', 'There is not enough memory for an array. Use fewer cells.');
  }
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  return failed(exitStatus.machine, 'internal-error', `This is a bug in vcycle. Please report it.\n${detail}`);
}

function failed(status: number, reason: string, message: string, field?: string): Outcome {
  return { status, json: { converged: false, reason, message, field: field ?? null }, notes: [`vcycle: ${message}`] };
}

const SYSTEM_CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'it does not exist',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the name is too long',
};

/** Why a file could not be read or written, in words. */
export function systemCause(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return SYSTEM_CAUSES[code] ?? message;
}
