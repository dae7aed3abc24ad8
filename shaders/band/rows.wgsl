// Overwrites the special rows with the balance of their links: A x, or if WIDE the residual f − A x.
// #use band/network

// A row's entries in `incidences` end where those of the next row start.
struct Row { slot: u32, firstIncidence: u32, rowSum: vec2f }

@group(0) @binding(0) var<storage> rows: array<Row>;
// Twice a link's number, plus 1 if its flux enters the row.
@group(0) @binding(1) var<storage> incidences: array<u32>;
@group(0) @binding(2) var<storage> fluxes: array<vec2f>;
@group(0) @binding(3) var<storage> x: array<f32>;
@group(0) @binding(4) var<storage> f: array<f32>;
@group(0) @binding(5) var<storage, read_write> output: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= network.count { return; }
  let row = rows[index];
  let low = row.slot + network.vectorLength;
  var sum = widen(vec4f(row.rowSum.x * x[row.slot]));
  if WIDE { sum = times(splat(row.rowSum.x, row.rowSum.y), splat(x[row.slot], x[low])); }
  let end = rows[index + 1].firstIncidence;
  for (var at = row.firstIncidence; at < end; at++) {
    let incidence = incidences[at];
    let flux = fluxes[incidence >> 1] * select(1.0, -1.0, (incidence & 1) == 1);
    if WIDE {
      sum = plus(sum, splat(flux.x, flux.y));
    } else {
      sum.hi += flux.x;
    }
  }
  if WIDE { sum = minus(splat(f[row.slot], f[low]), sum); }
  output[row.slot] = sum.hi.x;
}
