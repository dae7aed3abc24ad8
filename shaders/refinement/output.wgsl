// The vector that receives a result for each row.

@group(0) @binding(2) var<storage, read_write> output: array<f32>;

fn store(slots: vec4u, values: vec4f) {
  output[slots.x] = values.x;
  output[slots.y] = values.y;
  output[slots.z] = values.z;
  output[slots.w] = values.w;
}
