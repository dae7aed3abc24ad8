import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { VcycleError } from '../../src/errors.ts';

export interface Browser {
  readonly path: string;
  /** What it needs in its environment. */
  readonly env?: Record<string, string>;
}

/** CHROME_PATH, else an installed Chrome, Chromium or Edge. */
export function findBrowser(env = process.env, platform = process.platform): Browser | undefined {
  const chosen = env.CHROME_PATH;
  if (chosen && !isProgram(chosen)) {
    const message = `"${chosen}" is not a program. Point it at the executable of Chrome, Chromium or Edge, or unset it.`;
    throw new VcycleError('no-browser', message, { field: 'CHROME_PATH' });
  }
  const path = chosen || usualPlaces(env, platform).find(isProgram);
  return path ? { path: resolve(path) } : undefined;
}

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function usualPlaces(env: NodeJS.ProcessEnv, platform: NodeJS.Platform): string[] {
  const within = (folders: (string | undefined)[], files: string[]) =>
    files.flatMap((file) => folders.flatMap((folder) => (folder ? [join(folder, file)] : [])));

  if (platform === 'win32') {
    return within(
      [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA],
      [
        'Google/Chrome/Application/chrome.exe',
        'Chromium/Application/chrome.exe',
        'Microsoft/Edge/Application/msedge.exe',
      ],
    );
  }
  if (platform === 'darwin') {
    return within(
      ['/Applications', join(env.HOME ?? homedir(), 'Applications')],
      ['Google Chrome', 'Chromium', 'Microsoft Edge'].map((name) => `${name}.app/Contents/MacOS/${name}`),
    );
  }
  return within(env.PATH?.split(delimiter) ?? [], [
    'google-chrome-stable',
    'google-chrome',
    'chromium',
    'chromium-browser',
    'microsoft-edge-stable',
    'microsoft-edge',
  ]);
}
