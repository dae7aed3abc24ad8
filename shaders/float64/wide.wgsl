// On WebAssembly these replace their namesakes in common/wide. The translator's own functions take each pair of floats as
// a float64, and a chain of them stays in float64 until its words are read.
// #use common/wide

fn loosePlus(a: Wide, b: Wide) -> Wide { return float64Sum(a, b); }
fn looseMinus(a: Wide, b: Wide) -> Wide { return float64Difference(a, b); }
fn looseTimes(a: Wide, b: Wide) -> Wide { return float64Product(a, b); }
fn looseOver(a: Wide, b: Wide) -> Wide { return float64Quotient(a, float64Larger(b, splat(1e-37, 0))); }

// Their results are tidy as they are.
fn plus(a: Wide, b: Wide) -> Wide { return loosePlus(a, b); }
fn minus(a: Wide, b: Wide) -> Wide { return looseMinus(a, b); }
fn times(a: Wide, b: Wide) -> Wide { return looseTimes(a, b); }
fn over(a: Wide, b: Wide) -> Wide { return looseOver(a, b); }

fn negated(a: Wide) -> Wide { return float64Difference(Wide(), a); }
fn scaled(a: Wide, factor: vec4f) -> Wide { return float64Product(a, widen(factor)); }
fn exactProduct(a: vec4f, b: vec4f) -> Wide { return float64Product(widen(a), widen(b)); }
