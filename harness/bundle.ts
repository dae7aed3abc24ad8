/** Bundling from source, for the build, the tests and the benchmarks. It needs esbuild, a development dependency. */
import { build } from 'esbuild';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openSession, type Session, type SessionOptions } from './session.ts';

/** One ES module that offers the exports of `entry` to a session. */
export async function bundlePage(entry: string | URL): Promise<string> {
  const path = entry instanceof URL ? fileURLToPath(entry) : resolve(entry);
  const { outputFiles } = await build({
    stdin: {
      contents: `
        import * as entry from ${JSON.stringify(path)};
        import { serve } from './page/serve';
        void serve(entry, import.meta.url);`,
      resolveDir: fileURLToPath(new URL('.', import.meta.url)),
    },
    bundle: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    logLevel: 'silent',
  });
  return outputFiles[0].text;
}

/** Bundles `entry`, a TypeScript or JavaScript file, and opens a session on it. */
export async function openEntry<Module>(entry: string | URL, options?: SessionOptions): Promise<Session<Module>> {
  return openSession<Module>(await bundlePage(entry), options);
}
