import type { Job } from '../support/run-kernel.ts';

/** `body` runs for `i` from 0 to 3, and sees `input` and `output`, of 8 words each. `input` holds 0 to 7. */
export function smallKernel(body: string, declarations = '', element = 'u32'): Job {
  const code = `${declarations}
    @group(0) @binding(0) var<storage> input: array<u32>;
    @group(0) @binding(1) var<storage, read_write> output: array<${element}>;
    @compute @workgroup_size(1) fn main(@builtin(workgroup_id) group: vec3u) { let i = group.x; ${body} }`;
  const buffers: Job['buffers'] = [
    { type: 'read-only-storage', words: Uint32Array.of(0, 1, 2, 3, 4, 5, 6, 7) },
    { type: 'storage', words: new Uint32Array(8) },
  ];
  return { code, groups: 4, buffers };
}
