// The arithmetic of saddle/rows in extended precision, on the wide vector x. With PROBING, x is instead the unit vector
// of the slot `probed`, so that a row gives one entry of the matrix.
// #use common/wide
// #use saddle/level

override PROBING = false;

alias Number = Wide;

@group(0) @binding(0) var<storage> x: array<f32>;

var<private> probed: i32;

fn lowWords() -> i32 { return fieldCount() * level.stride; }

fn load(slot: i32) -> Number {
  if PROBING { return splat(f32(slot == probed), 0); }
  return splat(x[slot], x[lowWords() + slot]);
}

fn sum(a: Number, b: Number) -> Number { return loosePlus(a, b); }
fn product(factor: f32, a: Number) -> Number { return looseTimes(a, splat(factor, 0)); }

// The difference of two entries keeps all its bits, however large the level that they share. A unit vector has none.
fn difference(a: Number, b: Number) -> Number {
  if PROBING { return loosePlus(a, negated(b)); }
  return looseMinus(a, b);
}
