/** A session on Deno, whose WebGPU is wgpu: an implementation and a shader compiler independent of Chrome's. */
import { createRequire } from 'node:module';
import { connect, type Session, type StartRuntime } from '../../harness/connect.ts';
import { createScratch } from '../../harness/scratch.ts';
import { VcycleError } from '../../src/errors.ts';

const startDeno: StartRuntime = (server, onEnd) => {
  const path = createRequire(import.meta.url).resolve('deno/bin.cjs');
  const { host } = new URL(server.moduleUrl);
  const flags = ['--quiet', '--no-config', '--unstable-webgpu', `--allow-net=${host}`, `--allow-import=${host}`];
  const scratch = createScratch();
  const deno = scratch.spawn(process.execPath, [path, 'run', ...flags, '-'], {
    cwd: scratch.folder,
    env: { XDG_RUNTIME_DIR: scratch.folder, ...process.env, DENO_DIR: scratch.folder, DENO_NO_UPDATE_CHECK: '1' },
    stdio: ['pipe', 'inherit', 'inherit'],
  });
  deno.on('error', onEnd);
  deno.on('exit', (status) => onEnd(new VcycleError('device-lost', `Deno ended with status ${status}.`)));
  deno.stdin?.end(`import ${JSON.stringify(server.moduleUrl)};`);
  const started = Promise.resolve({ version: 'Deno', path, pid: deno.pid });
  return { started, stop: scratch.dispose };
};

export async function openDenoSession<Module>(moduleSource: string): Promise<Session<Module>> {
  const cure = "Install lavapipe, which is in Debian's mesa-vulkan-drivers.";
  const session = await connect<Module>(moduleSource, startDeno).catch((error: unknown) => {
    const noAdapter = error instanceof VcycleError && error.code === 'no-adapter';
    throw noAdapter ? new VcycleError('no-adapter', `Deno offers no WebGPU adapter. ${cure}`) : error;
  });
  if (/swiftshader/i.test(session.adapter.name)) {
    await session.close();
    throw new VcycleError('no-adapter', `Deno chose SwiftShader, which the tests on Chrome already cover. ${cure}`);
  }
  return session;
}
