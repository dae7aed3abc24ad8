/** Gets a browser, for a machine that has none, into the user's cache. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress } from 'node:zlib';
import { VcycleError } from '../../src/errors.ts';
import { createScratch, type Scratch } from '../scratch.ts';
import { type Browser, isProgram } from './find.ts';

interface Source {
  /** Also the name of its folder in the cache. */
  name: string;
  download(folder: string, scratch: Scratch, signal?: AbortSignal): Promise<void>;
  locate(folder: string): Browser;
}

/** The last release that supports Node 20. */
const NPM_CHROMIUM_VERSION = '143.0.4';
const CHROME_FOR_TESTING_VERSION = '148.0.7778.97';

export async function installBrowser(
  onNotice: (text: string) => void,
  signal?: AbortSignal,
  mayDownload = true,
): Promise<Browser> {
  const source = process.platform === 'linux' ? npmChromium : await chromeForTesting();
  const folder = join(cacheFolder(), source.name);
  let scratch: Scratch | undefined;
  try {
    const browser = source.locate(folder);
    if (isProgram(browser.path)) return browser;
    if (!mayDownload) throw new Error('none is installed, and only --backend webgpu downloads one.');
    onNotice(`No Chrome, Chromium or Edge found. Downloading one, this time only, into ${folder}`);
    await mkdir(dirname(folder), { recursive: true });
    scratch = createScratch(dirname(folder));
    const staged = join(scratch.folder, 'browser');
    await mkdir(staged);
    await source.download(staged, scratch, signal);
    // One rename publishes it whole. Another run may have got there first.
    if (existsSync(folder) && !isProgram(browser.path)) await rm(folder, { recursive: true, force: true });
    await rename(staged, folder).catch((error: unknown) => {
      if (!isProgram(browser.path)) throw error;
    });
    return browser;
  } catch (cause) {
    signal?.throwIfAborted();
    const cure = 'Install Chrome, Chromium or Edge, or set CHROME_PATH to one.';
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new VcycleError('no-browser', `Could not get a browser. ${cure} The cause: ${reason}`, { cause });
  } finally {
    await scratch?.dispose();
  }
}

function cacheFolder(): string {
  const { LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (process.platform === 'win32') return join(LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'vcycle');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'vcycle');
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'vcycle');
}

/** The package's own unpacker writes to fixed names in the shared temporary folder, so the archives are opened here. */
const npmChromium: Source = {
  name: `chromium-${NPM_CHROMIUM_VERSION}`,

  async download(folder, scratch, signal) {
    if (process.arch !== 'x64') throw new Error(`there is none to download for Linux on ${process.arch}.`);
    await npmInstall(`@sparticuz/chromium@${NPM_CHROMIUM_VERSION}`, scratch, signal);
    const installed = join(scratch.folder, 'node_modules', '@sparticuz', 'chromium');
    const tar = createRequire(join(installed, 'package.json'))('tar-fs') as {
      extract(folder: string): NodeJS.WritableStream;
    };
    const unpack = (archive: string, target: NodeJS.WritableStream) =>
      pipeline(createReadStream(join(installed, 'bin', archive)), createBrotliDecompress(), target, { signal });
    await unpack('chromium.br', createWriteStream(join(folder, 'chromium'), { mode: 0o755 }));
    await unpack('swiftshader.tar.br', tar.extract(folder));
    // A bare machine lacks NSS. The copy in the package needs a recent glibc, so the system's own comes first.
    const runsAsItIs = spawnSync(join(folder, 'chromium'), ['--version']).status === 0;
    if (!runsAsItIs) await unpack('al2023.tar.br', tar.extract(folder));
  },

  locate: (folder) => ({
    path: join(folder, 'chromium'),
    env: {
      LD_LIBRARY_PATH: [process.env.LD_LIBRARY_PATH, join(folder, 'lib')].filter(Boolean).join(':'),
    },
  }),
};

async function npmInstall(spec: string, scratch: Scratch, signal?: AbortSignal): Promise<void> {
  await writeFile(join(scratch.folder, 'package.json'), '{}');
  const flags = ['--prefix', scratch.folder, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  const npm = scratch.spawn('npm', ['install', ...flags, spec], { stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  npm.stderr?.setEncoding('utf8').on('data', (text: string) => (log += text));
  const [status] = await once(npm, 'close', { signal });
  if (status !== 0) throw new Error(`npm could not install ${spec}: ${log.trim().split('\n', 3).join('; ')}`);
}

async function chromeForTesting(): Promise<Source> {
  const { Browser, computeExecutablePath, install } = await import('@puppeteer/browsers');
  const build = { browser: Browser.CHROME, buildId: CHROME_FOR_TESTING_VERSION };
  return {
    name: `chrome-${build.buildId}`,
    // The download takes no signal, so an abort only stops the waiting.
    download: (cacheDir, _, signal) =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        signal?.addEventListener('abort', reject);
        install({ ...build, cacheDir }).then(() => resolve(), reject);
      }),
    locate: (cacheDir) => ({ path: computeExecutablePath({ ...build, cacheDir }) }),
  };
}
