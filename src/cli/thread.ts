/** The jobs on WebAssembly, on a thread of the command's process. The build bundles this into dist/command/thread.js. */
import { readFileSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { serveThread } from '../../harness/thread.ts';
import { requestWasmDevice } from '../backend/wasm.ts';
import { pretranslated, type Pretranslated } from '../wasm/kernels.ts';
import { jobsOn } from './jobs.ts';

// From scripts/pretranslate-kernels.js.
const usual: [name: string, bindings: Pretranslated['bindings'], base64: string][] = JSON.parse(
  readFileSync(new URL('kernels.json', import.meta.url), 'utf8'),
);
for (const [name, bindings, base64] of usual)
  pretranslated.set(name, { bindings, bytes: () => Buffer.from(base64, 'base64') });

serveThread(jobsOn(() => requestWasmDevice(workerData.threads)));
