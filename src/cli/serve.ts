import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { invalidInput } from '../errors.ts';
import type { CommandContext, Outcome } from './command.ts';
import { exitStatus, systemCause } from './failure.ts';
import { packageFile } from './package-files.ts';
import type { FileServer } from './serve-files.ts';

export interface ServeFlags {
  port?: number;
}

export const DEFAULT_PORT = 8642;

async function listen(port: number | undefined): Promise<FileServer> {
  const { serveFiles } = await import('./serve-files.ts');
  try {
    return await serveFiles(fileURLToPath(packageFile('dist/app/')), port ?? DEFAULT_PORT);
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall !== 'listen') throw error;
    if (port === undefined) return listen(0);
    const cause = code === 'EADDRINUSE' ? 'it is in use' : systemCause(error);
    throw invalidInput('--port', `cannot listen on ${port}: ${cause}. Choose another, or 0 for any free one.`);
  }
}

/** Serves the web app until Ctrl-C. */
export async function serve({ port }: ServeFlags, { terminal, signal }: CommandContext): Promise<Outcome> {
  const server = await listen(port);
  terminal.print(server.url);
  terminal.note('Open that address in a browser. Ctrl-C stops the server.');
  if (!signal.aborted) await once(signal, 'abort');
  server.close();
  return { status: exitStatus.success, json: {} };
}
