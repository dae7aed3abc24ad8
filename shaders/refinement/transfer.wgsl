// Each entry of the output receives the sum of some entries of the input: a restriction or a prolongation.
// #use common/invocation

// `kept` is 1 to add to the output, and 0 to replace it.
struct Params { count: u32, runLength: u32, kept: u32, factor: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> starts: array<u32>;
@group(0) @binding(2) var<storage> sources: array<u32>;
@group(0) @binding(3) var<storage> input: array<f32>;
@group(0) @binding(4) var<storage, read_write> output: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = runOf(invocation, params.runLength, params.count);
  for (var slot = run.first; slot < run.end; slot += WORKGROUP) {
    var sum = 0.0;
    let end = starts[slot + 1];
    for (var at = starts[slot]; at < end; at++) { sum += input[sources[at]]; }
    output[slot] = select(0, output[slot], params.kept == 1) + params.factor * sum;
  }
}
