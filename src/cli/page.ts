/** The jobs on WebGPU, in a browser. The build bundles this into dist/harness/cli-page.js. */
import { requestDevice } from '../gpu/device.ts';
import { jobsOn } from './jobs.ts';

export const { solve, study, deviceInfo } = jobsOn(requestDevice);
