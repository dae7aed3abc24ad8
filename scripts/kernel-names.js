/** The files of shaders/ that have an entry point, named as the library names them. */
import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('../shaders/', import.meta.url);

export const kernelNames = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.wgsl') && readFileSync(new URL(file, folder), 'utf8').includes('@compute'))
  .map((file) => file.replace(/\.wgsl$/, ''))
  .sort();

/** The projection works on an application's own textures, and so runs only on WebGPU. */
export const wasmKernelNames = kernelNames.filter((name) => !name.startsWith('flow/'));

/** What may stand for `#use medium`. The first pattern that a kernel's name matches decides. */
const MEDIA = [
  [/^saddle\/(residual|remember|.*-entries)$/, ['saddle/double']],
  [/^saddle\//, ['saddle/single']],
  // These start from β in the cells.
  [/\/(apply|residual|flux|fold-wall|wall-defect|store-faces)$/, ['media/uniform', 'media/cells']],
  [/smooth-lines$/, ['media/cells', 'media/faces']],
  [/./, ['media/uniform', 'media/cells', 'media/faces']],
];

export const mediaOf = (kernel) => MEDIA.find(([pattern]) => pattern.test(kernel))[1];
