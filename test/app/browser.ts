/** Opens the static build in Chrome, from a subpath, and works its controls as a user would. */
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { launch, type Browser, type LaunchOptions, type Page } from 'puppeteer-core';
import { build } from 'vite';
import { findBrowser } from '../../harness/browser/find.ts';
import { browserFlags } from '../../harness/browser/flags.ts';
import { installBrowser } from '../../harness/browser/install.ts';
import { serveFiles } from '../../src/cli/serve-files.ts';

const SUBPATH = 'tools/vcycle/';
export const PATIENCE_MS = 240_000;

export type App = Awaited<ReturnType<typeof startApp>>;

/** On a software adapter, with its profile in `folder`. */
export async function launchChrome(folder: string, options: LaunchOptions = {}): Promise<Browser> {
  const { path, env } = findBrowser() ?? (await installBrowser(console.error));
  return launch({
    executablePath: path,
    env: { ...process.env, ...env },
    // The headless shell opens no page by itself, and Puppeteer waits for one.
    args: [...browserFlags('software'), 'about:blank'],
    ignoreDefaultArgs: true,
    pipe: true,
    protocolTimeout: 0,
    userDataDir: join(folder, 'profile'),
    ...options,
  });
}

export async function startApp() {
  const folder = mkdtempSync(join(tmpdir(), 'vcycle-app-'));
  const downloads = mkdtempSync(join(folder, 'downloads-'));
  const root = fileURLToPath(new URL('../../app/', import.meta.url));
  await build({ root, logLevel: 'error', build: { outDir: join(folder, SUBPATH) } });
  const server = await serveFiles(folder, 0);
  const browser = await launchChrome(folder, {
    defaultViewport: { width: 960, height: 760 },
    downloadBehavior: { policy: 'allow', downloadPath: downloads },
  });
  const url = server.url + SUBPATH;
  /** Uncaught errors, complaints on the console, and requests that leave the subpath. */
  const faults: string[] = [];

  return {
    url,
    faults,
    async open(fragment = '', prepare?: () => void): Promise<Page> {
      const page = await browser.newPage();
      page.setDefaultTimeout(PATIENCE_MS);
      page.on('pageerror', (error) => {
        faults.push(String(error));
        // Whatever waits on a broken page then fails at once.
        void page.close().catch(() => {});
      });
      page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
      page.on('request', (request) => {
        if (!request.url().startsWith(url) && !/^(data|blob):/.test(request.url())) faults.push(request.url());
      });
      if (prepare) await page.evaluateOnNewDocument(prepare);
      await page.goto(url + fragment);
      return page;
    },
    /** Presses a button, and gives the file that arrives. */
    async download(page: Page, button: string, extension: string): Promise<Buffer> {
      await press(page, button);
      for (;;) {
        const name = readdirSync(downloads).find((file) => file.endsWith(extension));
        if (name && !readdirSync(downloads).some((file) => file.endsWith('.crdownload'))) {
          const content = readFileSync(join(downloads, name));
          rmSync(join(downloads, name));
          return content;
        }
        await new Promise((resolve) => setTimeout(resolve, 25));
      }
    },
    async close(): Promise<void> {
      await browser.close();
      server.close();
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** Clicks the button, link or label that shows this text or has it as its name. */
export async function press(page: Page, name: string): Promise<void> {
  const named = `[normalize-space()="${name}" or @aria-label="${name}"][not(ancestor::*[@hidden])][not(@disabled)]`;
  const control = await page.waitForSelector(`xpath/.//*[self::button or self::a or self::label]${named}`);
  await control!.click();
}

/** Waits until an element's text matches, and gives that text. */
export async function textOf(page: Page, selector: string, pattern = /./): Promise<string> {
  const found = await page.waitForFunction(
    (selector, source) =>
      [...document.querySelectorAll(selector)]
        .map((element) => element.textContent)
        .find((text) => new RegExp(source).test(text)),
    { polling: 30 },
    selector,
    pattern.source,
  );
  return (await found.jsonValue())!;
}

export async function drop(page: Page, selector: string, files: Record<string, Uint8Array | string>): Promise<void> {
  const contents = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]] as const);
  await page.$eval(
    selector,
    (target, contents) => {
      const dataTransfer = new DataTransfer();
      for (const [name, bytes] of contents) dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
      target.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    contents,
  );
}
