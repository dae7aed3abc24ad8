/** Runs the built command in an empty folder, as a user would. */
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { processesMentioning } from '../support/processes.ts';

const BIN = fileURLToPath(new URL('../../bin/vcycle.js', import.meta.url));

export interface Finished {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Running {
  child: ChildProcessWithoutNullStreams;
  finished: Promise<Finished>;
  /** Resolves once standard error holds `text`. */
  says(text: string): Promise<void>;
}

/** Each file is bytes, text, or an object to save as JSON. */
export function workspace(files: Record<string, Uint8Array | string | object> = {}, env: NodeJS.ProcessEnv = {}) {
  const [folder, temporary] = [0, 1].map(() => mkdtempSync(join(tmpdir(), 'vcycle-test-')));
  onTestFinished(() => [folder, temporary].forEach((path) => rmSync(path, { recursive: true, force: true })));
  for (const [name, content] of Object.entries(files)) {
    const raw = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(join(folder, name), raw ? content : JSON.stringify(content));
  }

  /** `command` is split at spaces. */
  function start(command: string): Running {
    const child = spawn(process.execPath, [BIN, ...command.split(' ').filter(Boolean)], {
      cwd: folder,
      env: { ...process.env, TMPDIR: temporary, TEMP: temporary, ...env },
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (output.stderr += text));
    const finished = once(child, 'close').then(([status]) => ({ status, ...output }));
    const says = (text: string) =>
      new Promise<void>((resolve, reject) => {
        child.stderr.on('data', () => output.stderr.includes(text) && resolve());
        void finished.then(() => reject(new Error(`The command ended without saying "${text}":\n${output.stderr}`)));
      });
    return { child, finished, says };
  }

  return {
    folder,
    start,
    run: (command: string) => start(command).finished,
    async runJson(command: string) {
      const finished = await start(`${command} --json`).finished;
      return { ...finished, json: JSON.parse(finished.stdout) };
    },
    read: (name: string) => readFileSync(join(folder, name)),
    list: () => readdirSync(folder).sort(),
    /** The temporary files and the processes that the command has left. */
    leftovers: () => [...readdirSync(temporary), ...processesMentioning(temporary)],
  };
}

/** −Δu = 2π²u */
export const sineProblem = {
  grid: { cells: [16, 8] },
  source: '2*pi^2*sin(pi*x)*sin(pi*y)',
  exact: 'sin(pi*x)*sin(pi*y)',
};
