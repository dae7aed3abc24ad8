import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

export type GpuMode = 'hardware' | 'software';

const COMMON = [
  '--headless',
  // Unlike a port, a pipe is private, and the browser ends when it closes.
  '--remote-debugging-pipe',
  '--enable-unsafe-webgpu',
  // Gives the adapter's full name, and timestamps that are not rounded.
  '--enable-webgpu-developer-features',
  // A software adapter can spend minutes on one submission, which the watchdog would take for a hang.
  '--disable-gpu-watchdog',
  '--disable-hang-monitor',
  '--disable-domain-blocking-for-3d-apis',
  '--disable-background-timer-throttling',
  '--disable-renderer-backgrounding',
  // Containers often have only 64 MB of /dev/shm.
  '--disable-dev-shm-usage',
];

/** Even without a window, Chrome would render its toolbar in a process of its own, at a second of CPU time. */
const UNUSED_FEATURES = [
  'InitialWebUI',
  'PreloadTopChromeWebUI',
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'WebUIReloadButton',
  'SpareRendererForSitePerProcess',
  'MediaRouter',
  'OptimizationHints',
  'Translate',
];

/** The browser talks to the session's server and to nothing else, and starts nothing that the page does not need. */
const QUIET = [
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  '--no-proxy-server',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-extensions',
  '--disable-component-extensions-with-background-pages',
  '--disable-default-apps',
  '--disable-breakpad',
  `--disable-features=${UNUSED_FEATURES.join(',')}`,
  '--no-first-run',
  '--no-default-browser-check',
  '--password-store=basic',
  '--use-mock-keychain',
];

const SOFTWARE = ['--use-webgpu-adapter=swiftshader', '--use-angle=swiftshader', '--enable-unsafe-swiftshader'];

const HARDWARE = ['--enable-gpu', '--ignore-gpu-blocklist', '--force_high_performance_gpu'];

const HARDWARE_BY_PLATFORM: Partial<Record<NodeJS.Platform, string[]>> = {
  // Vulkan without a surface needs no display.
  linux: ['--use-angle=vulkan', '--enable-features=Vulkan', '--disable-vulkan-surface'],
  darwin: ['--use-angle=metal'],
  win32: ['--use-angle=d3d11'],
};

export function browserFlags(mode: GpuMode, platform = process.platform, root = process.getuid?.() === 0): string[] {
  const gpu = mode === 'software' ? SOFTWARE : [...HARDWARE, ...(HARDWARE_BY_PLATFORM[platform] ?? [])];
  // Chrome refuses to start its sandbox as root.
  const asRoot = root ? ['--no-sandbox'] : [];
  // From an administrator's shell, Chrome 138 and later would start again as the plain user, and leave this process.
  const asAdministrator = platform === 'win32' ? ['--do-not-de-elevate'] : [];
  return [...COMMON, ...QUIET, ...gpu, ...asRoot, ...asAdministrator];
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** False only where a GPU is certain to be missing. A server's display chip has a card in dri/, but no render node. */
export function mayHaveGpu(platform = process.platform, devices = '/dev'): boolean {
  return (
    platform !== 'linux' ||
    existsSync(join(devices, 'dxg')) ||
    namesIn(devices).some((name) => name.startsWith('nvidia')) ||
    namesIn(join(devices, 'dri')).some((name) => name.startsWith('renderD'))
  );
}
