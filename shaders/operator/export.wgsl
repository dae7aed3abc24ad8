// From a vector into the users' layout: the cells first, first + 1, … of it.
// #use medium
// #use operator/scale

// Pairs of words for the host, with NaN in solids; or one scaled float for a caller's buffer, with 0 in solids.
override FOR_HOST = true;

struct Params { first: u32, count: u32, firstOutput: u32, runLength: u32, exponent: i32, isWide: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> vector: array<u32>;
@group(0) @binding(2) var<storage, read_write> output: array<u32>;

const NAN_BITS = 0x7fc00000u;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = runOf(invocation, params.runLength, params.count);
  for (var index = run.first; index < run.end; index += WORKGROUP) {
    let cell = unflatten(params.first + index, shape.cells);
    let slot = slotOf(cell);
    if FOR_HOST {
      output[2 * (params.firstOutput + index)] = select(NAN_BITS, vector[slot], isOpen(cell));
      output[2 * (params.firstOutput + index) + 1] = params.isWide * vector[params.isWide * shape.vectorLength + slot];
    } else {
      output[index] = bitcast<u32>(timesPowerOfTwo(vec4u(vector[slot]), params.exponent).x);
    }
  }
}
