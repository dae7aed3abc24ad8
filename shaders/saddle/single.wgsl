// The arithmetic of saddle/rows in float32, on the vector x.

alias Number = f32;

@group(0) @binding(0) var<storage, read_write> x: array<f32>;

fn load(slot: i32) -> Number { return x[slot]; }
fn sum(a: Number, b: Number) -> Number { return a + b; }
fn difference(a: Number, b: Number) -> Number { return a - b; }
fn product(factor: f32, a: Number) -> Number { return factor * a; }
