import type { ChildProcess } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import type { ConnectionTransport } from 'puppeteer-core';
import { VcycleError } from '../../src/errors.ts';
import { pageLost, type Runtime, type RuntimeSummary } from '../connect.ts';
import { createScratch } from '../scratch.ts';
import type { PageServer } from '../server.ts';
import type { Browser } from './find.ts';
import { browserFlags, type GpuMode } from './flags.ts';

/** A driver that hangs is given up early, as software remains. */
const START_LIMIT_SECONDS = { hardware: 30, software: 120 };

/**
 * Starts the browser, and has Puppeteer open the server's page in it. Puppeteer's own launcher is not used: over a
 * pipe it drops the browser's reason for not starting, and it cannot start the browser while Puppeteer loads.
 */
export function launchBrowser(
  browser: Browser,
  mode: GpuMode,
  server: PageServer,
  onEnd: (error: unknown) => void,
  onConsole?: (text: string) => void,
): Runtime {
  const scratch = createScratch(scratchParent());
  // The page draws nothing, and a compositor on SwiftShader would spend a third of the start on its own shaders.
  const undrawn = mode === 'software' ? ['--disable-gpu-compositing'] : [];
  const flags = [
    ...browserFlags(mode),
    ...undrawn,
    `--user-data-dir=${join(scratch.folder, 'profile')}`,
    'about:blank',
  ];
  const child = scratch.spawn(browser.path, flags, {
    // Chrome keeps its lock and its crash reports outside the profile.
    env: { ...process.env, ...browser.env, TMPDIR: scratch.folder, BREAKPAD_DUMP_LOCATION: scratch.folder },
    stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
  });

  let log = '';
  let loaded = false;
  const stalled = new Promise<string>((resolve) => {
    setTimeout(resolve, START_LIMIT_SECONDS[mode] * 1000, `no answer in ${START_LIMIT_SECONDS[mode]} s.`).unref();
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      log = (log + text).slice(-4000);
      // On a Vulkan driver that it cannot use, Chrome reports this and tries again without end.
      if (mode === 'hardware' && log.includes('kFatalFailure')) resolve(log);
    });
  }).then((cause) => Promise.reject(didNotStart(browser, cause)));
  child.on('error', (error) => onEnd(didNotStart(browser, error.message)));
  child.on('exit', () => loaded && onEnd(pageLost()));
  child.on('close', (status, signal) => onEnd(didNotStart(browser, log || `It ended with ${signal ?? status}.`)));

  async function openPage(): Promise<RuntimeSummary> {
    const { connect } = await import('puppeteer-core');
    const transport = pipeTransport(child);
    // With network events on, the protocol would carry a copy of every array.
    const driver = await connect({ transport, protocolTimeout: 0, networkEnabled: false, defaultViewport: null });
    const page = (await driver.pages())[0] ?? (await driver.newPage());
    page.on('error', () => onEnd(pageLost()));
    page.on('pageerror', (error) => (loaded ? onConsole?.(String(error)) : onEnd(error)));
    if (onConsole) page.on('console', (message) => onConsole(message.text()));
    const [version] = await Promise.all([driver.version(), page.goto(server.pageUrl, { timeout: 0 })]);
    loaded = true;
    return { version, path: browser.path, pid: child.pid };
  }

  const started = openPage().catch((error: unknown) => {
    throw didNotStart(browser, String(error));
  });
  return { started, stalled, stop: scratch.dispose };
}

/** On Linux, Chrome's lock is a socket, whose path has at most 107 bytes: about 60 of them lie below this folder. */
function scratchParent(): string {
  return process.platform === 'linux' && Buffer.byteLength(tmpdir()) > 44 ? '/tmp' : resolve(tmpdir());
}

/** Chrome reads the DevTools protocol from descriptor 3 and writes it to 4, with a zero byte after each message. */
function pipeTransport(child: ChildProcess): ConnectionTransport {
  const [input, output] = [child.stdio[3] as Writable, child.stdio[4] as Readable];
  const transport: ConnectionTransport = {
    send: (message) => void input.write(`${message}\0`),
    close: () => void input.end(),
  };
  let partial = '';
  output.setEncoding('utf8').on('data', (text: string) => {
    const messages = (partial + text).split('\0');
    partial = messages.pop()!;
    // One at a time, so that Puppeteer can attach its listeners between two messages.
    for (const message of messages) setImmediate(() => transport.onmessage?.(message));
  });
  // The process's own events say why a pipe broke.
  for (const pipe of [input, output]) pipe.on('error', () => {});
  return transport;
}

function didNotStart(browser: Browser, log: string): VcycleError {
  const lines = log.trim().split('\n');
  const cause = (lines.find((line) => /FATAL|sandbox/.test(line)) ?? lines.at(-1)!).slice(0, 400);
  const cure = 'Install Chrome, Chromium or Edge, or set CHROME_PATH to one that works.';
  return new VcycleError('no-browser', `${browser.path} did not start. ${cure} The cause: ${cause}`);
}
