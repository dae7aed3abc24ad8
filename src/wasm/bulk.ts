/** Clearing and copying. A typed array does either word by word on shared memory, so large ones are kernels. */
import { hasThreads } from './host.ts';
import { Kernel } from './kernels.ts';
import type { Team } from './team.ts';

const LEAST_KERNEL_BYTES = 2 ** 18;
/** What a workgroup moves: a line of the cache. */
const GROUP_BYTES = 64;

const CODE = `
override COPIES = true;
@group(0) @binding(0) var<storage, read_write> output: array<array<vec4u, 4>>;
@group(0) @binding(1) var<storage> input: array<array<vec4u, 4>>;
@compute @workgroup_size(1)
fn main(@builtin(workgroup_id) group: vec3u) {
  if COPIES { output[group.x] = input[group.x]; } else { output[group.x] = array<vec4u, 4>(); }
}`;

export function moveBytes(team: Team, words: Int32Array, to: number, bytes: number, from?: number): void {
  const groups = bytes < LEAST_KERNEL_BYTES ? 0 : Math.floor(bytes / GROUP_BYTES);
  if (groups > 0) {
    const [copies, shared] = [from !== undefined, hasThreads()];
    const kernel = new Kernel(CODE, {
      label: copies ? 'copy' : 'clear',
      constants: { COPIES: Number(copies) },
      shared,
    });
    team.run(kernel.module(), Int32Array.of(groups, to, bytes, from ?? 0, bytes));
  }
  const [first, end] = [(groups * GROUP_BYTES) / 4, bytes / 4];
  if (from === undefined) words.fill(0, to / 4 + first, to / 4 + end);
  else words.copyWithin(to / 4 + first, from / 4 + first, from / 4 + end);
}
