// Fails if a kernel uses WGSL that the translator to WebAssembly does not support. It runs on the compiled library.
// Code under a flag is translated only if the flag selects it, so each kernel is tried with its flags both ways.
import { readdirSync } from 'node:fs';
import { assembleShader, registerShaders } from '../dist/src/gpu/shader.js';
import { Kernel } from '../dist/src/wasm/kernels.js';
import { mediaOf, wasmKernelNames } from './kernel-names.js';

const library = new URL('../dist/src/', import.meta.url);
for (const file of readdirSync(library, { recursive: true })) {
  if (file.endsWith('shaders.generated.js')) registerShaders((await import(new URL(file, library))).shaders);
}

function check(label, { code }) {
  const defaults = [...code.matchAll(/override (\w+)[^;=]*=\s*(true|false)/g)];
  const inverted = Object.fromEntries(defaults.map(([, flag, value]) => [flag, Number(value === 'false')]));
  for (const constants of defaults.length > 0 ? [{}, inverted] : [{}]) {
    new Kernel(code, { label, constants }).module();
  }
}

for (const kernel of wasmKernelNames) {
  for (const medium of mediaOf(kernel)) {
    const shader = assembleShader(kernel, medium);
    const label = shader.medium ? `${kernel} with ${medium}` : kernel;
    try {
      check(label, shader);
    } catch (error) {
      console.error(`${label}: ${error.message}`);
      process.exitCode = 1;
    }
    if (!shader.medium) break;
  }
}
