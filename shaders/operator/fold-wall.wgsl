// Adds one wall's terms to the cells behind it in a wide vector: β·inflow to the source, or β·conductance to the row sum.
// #use operator/wide-operator
// #use operator/side

// The factors are 0 or powers of two. `stride` is 0 for a wall whose faces are all alike.
struct Params { direction: u32, stride: u32, conductanceFactor: f32, inflowFactor: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> wall: array<WallFace>;
@group(0) @binding(2) var<storage, read_write> vector: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  let slot = slotBehind(params.direction, index);
  if slot == NONE { return; }
  let face = wall[index * params.stride];
  let term = pin((face.conductance * params.conductanceFactor + face.inflow * params.inflowFactor).xyxy);
  let sum = plus(splat(vector[slot], vector[shape.vectorLength + slot]), times(betaOfSlot(slot), splat(term.x, term.y)));
  vector[slot] = sum.hi.x;
  vector[shape.vectorLength + slot] = sum.lo.x;
}
