import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { ISOLATION_HEADERS } from '../src/cli/serve-files.ts';

export default defineConfig({
  // Relative links let the build run from any subpath.
  base: './',
  // The flow example imports the package by name, which would otherwise need a build first.
  resolve: { alias: { 'vcycle/flow': fileURLToPath(new URL('../src/flow/index.ts', import.meta.url)) } },
  server: { host: '127.0.0.1', headers: ISOLATION_HEADERS },
  worker: { format: 'es' },
  build: { target: 'es2022', license: { fileName: 'licenses.md' }, chunkSizeWarningLimit: 1000 },
});
