// Copies the bits of a caller's buffer, which need not allow a copy command.
// #use common/invocation

struct Params { count: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> input: array<u32>;
@group(0) @binding(2) var<storage, read_write> output: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index < params.count { output[index] = input[index]; }
}
