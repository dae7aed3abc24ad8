/** The jobs on WebAssembly, on a thread of the command's process. The build bundles this into dist/command/thread.js. */
import { workerData } from 'node:worker_threads';
import { serveThread } from '../../harness/thread.ts';
import { requestWasmDevice } from '../backend/wasm.ts';
import { jobsOn } from './jobs.ts';

serveThread(jobsOn(() => requestWasmDevice(workerData.threads)));
