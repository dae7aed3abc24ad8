// Takes those of the density, the solids and the air that are given. A cell with no positive density counts as air.
// #use flow/box

// `given` says which of the three are.
struct Params { given: vec3u }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<uniform> densityView: View;
@group(0) @binding(2) var<uniform> solidView: View;
@group(0) @binding(3) var<uniform> airView: View;
@group(0) @binding(4) var<storage> density: array<u32>;
@group(0) @binding(5) var<storage> solid: array<u32>;
@group(0) @binding(6) var<storage> air: array<u32>;
@group(0) @binding(7) var<storage, read_write> beta: array<f32>;
@group(0) @binding(8) var<storage, read_write> marks: array<f32>;

fn withMark(marked: u32, mark: u32, on: bool) -> u32 {
  return (marked & ~mark) | select(0, mark, on);
}

// Bits are tested, since a shader cannot rely on comparisons with NaN. The shift drops the sign of −0.
fn isNonZero(bits: u32) -> bool {
  return (bits << 1) != 0;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let column = columnOf(invocation);
  for (var cell = column.first; cell.y < column.end; cell.y++) {
    let at = denseIndex(cell);
    var marked = u32(marks[at]);
    if params.given.x != 0 {
      let bits = density[indexIn(densityView, cell)];
      let hasMass = bits >= bitcast<u32>(1e-30f) && bits <= bitcast<u32>(1e30f);
      beta[at] = 1 / bitcast<f32>(select(bitcast<u32>(1f), bits, hasMass));
      marked = withMark(marked, MARKED_MASSLESS, !hasMass);
    }
    if params.given.y != 0 { marked = withMark(marked, MARKED_SOLID, isNonZero(solid[indexIn(solidView, cell)])); }
    if params.given.z != 0 { marked = withMark(marked, MARKED_AIR, isNonZero(air[indexIn(airView, cell)])); }
    marks[at] = f32(marked);
  }
}
