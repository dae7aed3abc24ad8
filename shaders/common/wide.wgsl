// Numbers of about 48 bits, held as the sum of two floats (Dekker 1971; Knuth's two-sum), four at a time.
//
// WGSL lets a compiler reassociate and fuse, which turns (a + b) − a − b into 0. So every step whose rounding matters
// goes through `pin`: an integer OR with a zero that is known only at run time. No algebra can see through that.

struct Opaque { zero: u32 }
@group(0) @binding(15) var<uniform> opaque: Opaque;

struct Wide { hi: vec4f, lo: vec4f }

fn pin(value: vec4f) -> vec4f {
  return bitcast<vec4f>(bitcast<vec4u>(value) | vec4u(opaque.zero));
}

fn widen(value: vec4f) -> Wide {
  return Wide(value, vec4f(0));
}

fn splat(hi: f32, lo: f32) -> Wide {
  return Wide(vec4f(hi), vec4f(lo));
}

fn negated(a: Wide) -> Wide {
  return Wide(-a.hi, -a.lo);
}

// `factor` is 0 or a power of two, which makes this exact.
fn scaled(a: Wide, factor: vec4f) -> Wide {
  return Wide(pin(a.hi * factor), pin(a.lo * factor));
}

fn onlyWhere(mask: vec4<bool>, a: Wide) -> Wide {
  return Wide(select(vec4f(0), a.hi, mask), select(vec4f(0), a.lo, mask));
}

fn exactSum(a: vec4f, b: vec4f) -> Wide {
  let sum = pin(a + b);
  let fromB = pin(sum - a);
  return Wide(sum, pin(pin(a - pin(sum - fromB)) + pin(b - fromB)));
}

// Exact when |small| ≤ |large|.
fn normalised(large: vec4f, small: vec4f) -> Wide {
  let tail = pin(small);
  let sum = pin(large + tail);
  return Wide(sum, pin(tail - pin(sum - large)));
}

// The top 12 bits of the significand: products of such halves are exact.
fn upperHalf(a: vec4f) -> vec4f {
  return bitcast<vec4f>(bitcast<vec4u>(a) & vec4u(0xfffff000u));
}

fn exactProduct(a: vec4f, b: vec4f) -> Wide {
  let aUpper = upperHalf(a);
  let bUpper = upperHalf(b);
  let aLower = pin(a - aUpper);
  let bLower = pin(b - bUpper);
  let product = pin(a * b);
  let first = pin(pin(aUpper * bUpper) - product);
  let second = pin(first + pin(aUpper * bLower));
  let third = pin(second + pin(aLower * bUpper));
  return Wide(product, pin(third + aLower * bLower));
}

fn tidied(a: Wide) -> Wide {
  return normalised(a.hi, a.lo);
}

// Two floats with a gap between them can hold more bits than a float64. This drops those that the host would lose, so
// that a residual is that of the solution which the caller gets.
fn asFloat64(a: Wide) -> Wide {
  let grain = pin(bitcast<vec4f>(bitcast<vec4u>(a.hi) & vec4u(0x7f800000u)) * 0x1.8p-28);
  return Wide(a.hi, pin(pin(a.lo + grain) - grain));
}

// The loose operations leave the low word as it falls, a few units of the high word's last place or, after
// cancellation, of the operands'. They may be chained, and their error is relative to the operands.
fn loosePlus(a: Wide, b: Wide) -> Wide {
  let sum = exactSum(a.hi, b.hi);
  return Wide(sum.hi, sum.lo + (a.lo + b.lo));
}

fn looseTimes(a: Wide, b: Wide) -> Wide {
  let product = exactProduct(a.hi, b.hi);
  return Wide(product.hi, product.lo + (a.hi * b.lo + a.lo * b.hi));
}

// For tidy operands. The error is relative to the result, however much cancels.
fn looseMinus(a: Wide, b: Wide) -> Wide {
  let upper = exactSum(a.hi, -b.hi);
  let lower = exactSum(a.lo, -b.lo);
  let partial = normalised(upper.hi, upper.lo + lower.hi);
  return Wide(partial.hi, partial.lo + lower.lo);
}

// For b ≥ 0. Where b is 0, a must be 0 too, and so is the result.
fn looseOver(a: Wide, b: Wide) -> Wide {
  let divisor = max(b.hi, vec4f(1e-37));
  let estimate = pin(a.hi / divisor);
  let back = exactProduct(estimate, divisor);
  let remainder = pin(pin(a.hi - back.hi) - back.lo) + (a.lo - estimate * b.lo);
  return Wide(estimate, remainder / divisor);
}

fn plus(a: Wide, b: Wide) -> Wide {
  return tidied(loosePlus(a, b));
}

fn minus(a: Wide, b: Wide) -> Wide {
  return tidied(looseMinus(a, b));
}

fn times(a: Wide, b: Wide) -> Wide {
  return tidied(looseTimes(a, b));
}

fn over(a: Wide, b: Wide) -> Wide {
  return tidied(looseOver(a, b));
}
