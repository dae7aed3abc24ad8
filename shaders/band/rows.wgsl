// Overwrites the band's rows with the balance of their links: A x, or if WIDE the residual f − A x.
// #use band/links
// #use common/wide-flow

override HAS_FLOW = false;

// `lossless` leaves out the reaction, and what diffuses to given values. `conserves` is as in common/wide-flow.
struct Params { probedLinks: u32, lossless: u32, conserves: u32 }
// A row's entries in `incidences` end where those of the next row start.
struct Row { slot: u32, firstIncidence: u32, reaction: vec2f }

@group(0) @binding(2) var<uniform> params: Params;
@group(0) @binding(3) var<storage> rows: array<Row>;
// Twice a link's number, plus 1 if its flux enters the row.
@group(0) @binding(4) var<storage> incidences: array<u32>;
@group(0) @binding(5) var<storage> flows: array<vec2f>;
@group(0) @binding(6) var<storage> corrections: array<vec2f>;
@group(0) @binding(7) var<storage> f: array<f32>;
@group(0) @binding(8) var<storage, read_write> output: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= network.count { return; }
  let row = rows[index];
  let own = valueAt(row.slot);
  let losses = 1 - f32(params.lossless);
  var balance: Balance;
  let end = rows[index + 1].firstIncidence;
  for (var at = row.firstIncidence; at < end; at++) {
    let number = incidences[at] >> 1;
    let enters = (incidences[at] & 1) == 1;
    let link = links[number];
    let given = link.slots.y == NONE;
    let sign = select(1.0, -1.0, enters);
    let kept = select(1, losses, given);
    let other = valueAt(select(link.slots.y, link.slots.x, enters || given));
    var correction = vec2f(0);
    if number < params.probedLinks { correction = corrections[number] * (sign * kept); }
    var outflow = vec2f(0);
    if HAS_FLOW { outflow = flows[number] * sign; }
    if WIDE {
      let diffused = times(fromWords(link.conductance * kept), minus(own, onlyWhere(vec4(!given), other)));
      let flux = plus(diffused, fromWords(correction));
      if HAS_FLOW {
        balance = withFace(balance, flux, fromWords(outflow), own, other, params.conserves == 1);
      } else {
        balance.fluxes = plus(balance.fluxes, flux);
      }
    } else {
      let drop = own.hi - other.hi;
      balance.fluxes.hi += link.conductance.x * select(drop, own.hi, given) + max(-outflow.x, 0) * drop + correction.x;
      if HAS_FLOW { balance = withOutflow(balance, balance.fluxes, fromWords(outflow)); }
    }
  }
  if WIDE {
    let rowSum = plus(divergenceOf(balance), fromWords(row.reaction * losses));
    let source = splat(f[row.slot], f[network.vectorLength + row.slot]);
    output[row.slot] = minus(source, plus(balance.fluxes, times(rowSum, own))).hi.x;
  } else {
    output[row.slot] = balance.fluxes.hi.x + (divergenceOf(balance).hi.x + row.reaction.x) * own.hi.x;
  }
}
