// The flux along one axis, over the spacing, as two words a face.
// #use operator/wall-outflow

// It takes the faces first, first + 1, … of a lattice with `counts` faces, `step` cells apart along the axis.
struct Params {
  counts: vec3u,
  axis: u32,
  first: u32,
  count: u32,
  step: u32,
  firstOutput: u32,
  // Of the low wall's data, then of the high wall's.
  factors: vec4f,
  strides: vec2u,
  // 0 if x has no low words.
  isWide: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> x: array<f32>;
@group(0) @binding(2) var<storage> lowWall: array<WallFace>;
@group(0) @binding(3) var<storage> highWall: array<WallFace>;
@group(0) @binding(4) var<storage, read_write> output: array<vec2f>;

fn valueAt(slot: u32) -> Wide {
  return splat(x[slot], f32(params.isWide) * x[params.isWide * shape.vectorLength + slot]);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= params.count { return; }
  let axis = params.axis;
  let along = alongAxis(2 * axis);
  let face = unflatten(params.first + index, params.counts) * select(vec3u(1), vec3u(params.step), along);
  let upperCell = select(face, vec3u(0), face == shape.cells);
  let upper = slotOf(upperCell);
  let lower = slotOf(neighbourIn(shape.cells, upperCell, 2 * axis));

  var flow: Wide;
  if HAS_FLOW { flow = splat(flowAt(face, axis, false), flowAt(face, axis, true)); }
  var upstream = select(lower, upper, flow.hi.x < 0);
  var flux: Wide;
  if upperCell[axis] != 0 || shape.periodic[axis] == 1 {
    let conductance = times(betaOfSlot(lower), faceWeight(axis));
    flux = times(conductance, drop(valueAt(lower), valueAt(upper), betaOfSlot(lower), betaOfSlot(upper)));
    if HAS_FLOW {
      let fittedConductance = fittedFace(faceWeight(axis), betaOfSlot(lower), betaOfSlot(upper), flow);
      flux = times(fittedConductance, minus(valueAt(lower), valueAt(upper)));
    }
  } else {
    upstream = select(lower, upper, face[axis] == 0);
    let onSide = faceIndex(2 * axis, upperCell) * params.strides;
    if face[axis] == 0 {
      flux = negated(wallOutflow(lowWall[onSide.x], params.factors.xy, valueAt(upper), upper));
    } else {
      flux = wallOutflow(highWall[onSide.y], params.factors.zw, valueAt(lower), lower);
    }
  }
  if HAS_FLOW { flux = plus(flux, times(flow, valueAt(upstream))); }
  output[params.firstOutput + index] = vec2f(flux.hi.x, flux.lo.x);
}
