/** A temporary folder and the process that works in it. Neither outlives this process, however that ends. */
import { type ChildProcess, spawn, spawnSync, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { VcycleError } from '../src/errors.ts';

export interface Scratch {
  readonly folder: string;
  /** Starts the folder's process, in a process group of its own. */
  spawn(command: string, args: readonly string[], options: SpawnOptions): ChildProcess;
  /** Kills the process with its children, and removes the folder. */
  dispose(): Promise<void>;
}

const WINDOWS = process.platform === 'win32';

/** No handler runs on SIGKILL, but pipes close. This program cleans up when its input does; that names the process. */
const JANITOR = `
  let input = '';
  process.stdin.on('data', (text) => (input += text)).on('close', () => {
    const pid = Number(input.split(' ').pop());
    try {
      if (pid) process.kill(process.platform === 'win32' ? pid : -pid, 'SIGKILL');
    } catch {}
    setTimeout(() => require('node:fs').rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 10 }), 100);
  });`;

export function createScratch(parent = tmpdir()): Scratch {
  const folder = makeFolder(parent);
  const janitor = spawn(process.execPath, ['--input-type=commonjs', '-e', JANITOR, folder], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    windowsHide: true,
  });
  // Without a janitor, `dispose` still cleans up.
  janitor.on('error', () => {}).stdin.on('error', () => {});
  let child: ChildProcess | undefined;

  return {
    folder,
    spawn(command, args, options) {
      child = spawn(command, args, { ...options, detached: !WINDOWS, windowsHide: true });
      janitor.stdin.write(` ${child.pid ?? 0}`);
      // The id of a process that has ended may be given to another.
      child.once('exit', () => janitor.stdin.write(' 0'));
      return child;
    },
    async dispose() {
      if (child) await killTree(child);
      try {
        await rm(folder, { recursive: true, force: true, maxRetries: 10 });
        await stop(janitor, () => janitor.kill('SIGKILL'));
      } catch {
        // A file is still in use. The janitor tries again.
        janitor.stdin.end();
      }
    },
  };
}

function makeFolder(parent: string): string {
  try {
    return mkdtempSync(join(parent, 'vcycle-'));
  } catch (cause) {
    const message = `Cannot make a folder for the browser in ${parent}. Check that it exists, is writable and has room.`;
    throw new VcycleError('no-browser', message, { cause });
  }
}

async function killTree(child: ChildProcess): Promise<void> {
  await stop(child, (pid) => {
    if (WINDOWS) spawnSync('taskkill', ['/pid', String(pid), '/T', '/F'], { windowsHide: true });
    else process.kill(-pid, 'SIGKILL');
  });
  for (const stream of child.stdio) stream?.destroy();
}

async function stop(child: ChildProcess, kill: (pid: number) => void): Promise<void> {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  const exited = once(child, 'exit');
  try {
    kill(child.pid);
  } catch {
    // macOS refuses to signal a group whose processes have just ended.
    child.kill('SIGKILL');
  }
  await exited;
}
