import { VcycleError } from '../src/errors.ts';
import { findBrowser } from './browser/find.ts';
import { type GpuMode, mayHaveGpu } from './browser/flags.ts';
import { installBrowser } from './browser/install.ts';
import { launchBrowser } from './browser/launch.ts';
import { connect, type Session } from './connect.ts';

export type { CallOptions, Session } from './connect.ts';
export type { CallContext } from './wire/messages.ts';

export interface SessionOptions {
  /** Aborts the start. */
  signal?: AbortSignal;
  /** Told when a browser is being downloaded, and when the adapter is a software one. Default: standard error. */
  onNotice?: (text: string) => void;
  /** Receives the page's console. Default: dropped. */
  onConsole?: (text: string) => void;
  /** Whether to look for a real GPU first. Default: wherever the machine may have one. */
  tryGpu?: boolean;
  /** Rejects as `no-adapter` in place of running on a software one. */
  needsGpu?: boolean;
  /** Whether a machine with no browser gets one. Default: it does. */
  mayDownload?: boolean;
  /** Told when there is a browser to start. */
  onStart?: () => void;
}

/** Loads a module made by `bundlePage` in headless Chrome, on a real GPU where there is one. */
export async function openSession<Module>(
  moduleSource: string,
  options: SessionOptions = {},
): Promise<Session<Module>> {
  const { signal, onConsole, onNotice = console.error, tryGpu = mayHaveGpu(), needsGpu, mayDownload } = options;
  const browser = findBrowser() ?? (await installBrowser(onNotice, signal, mayDownload));
  options.onStart?.();
  const open = (mode: GpuMode) =>
    connect<Module>(moduleSource, (server, onEnd) => launchBrowser(browser, mode, server, onEnd, onConsole), signal);

  const session = await open(tryGpu ? 'hardware' : 'software').catch((error: unknown) => {
    // A bad driver can leave no adapter, or take the browser down with it.
    if (tryGpu && !needsGpu && error instanceof VcycleError) return open('software');
    throw error;
  });
  const { name, software } = session.adapter;
  if (software && needsGpu) {
    await session.close();
    throw new VcycleError('no-adapter', `The browser offers only a software adapter, ${name}.`);
  }
  if (software) onNotice(`No GPU found: WebGPU runs on a software adapter, ${name}, which is much slower.`);
  return session;
}
