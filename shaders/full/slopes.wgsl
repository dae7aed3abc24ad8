// Full multigrid needs more than a constant in each block. This sets each cell to the rest: along each axis, the
// parabola through the coarse cell and its two neighbours, or through the next two where one side is closed; and the mixed
// terms, without which the residual would not vanish with h.
// `shape` and the medium are those of the coarse level.
// #use medium
// #use common/geometry

@group(0) @binding(0) var<uniform> fine: Shape;
@group(0) @binding(1) var<storage, read_write> x: array<f32>;
@group(0) @binding(2) var<storage> coarseX: array<f32>;

// A step from a coarse cell to the next: the slope along the axis, and its length, which is 0 where the way is closed.
struct Step { slope: f32, span: f32 }

fn stepFrom(cell: vec3u, direction: u32) -> Step {
  let other = neighbourIn(shape.cells, cell, direction);
  let high = (direction & 1) == 1;
  let gap = component(gapAbove(shape.cells, shape.lastWidth, select(other, cell, high)), direction);
  let open = conductanceAt(cell, direction) > 0 && firstRowAt(cell) == NONE && firstRowAt(other) == NONE;
  let rise = coarseX[slotOf(other)] - coarseX[slotOf(cell)];
  return Step(select(0, rise / select(-gap, gap, high), open), select(0, gap, open));
}

fn departure(block: vec3u, axis: u32, offset: f32) -> f32 {
  var direction = 2 * axis + 1;
  var near = stepFrom(block, direction);
  var far = stepFrom(block, direction - 1);
  if near.span == 0 {
    near = far;
    far.span = 0;
    direction--;
  }
  let side = select(-1.0, 1.0, (direction & 1) == 1);
  var farMidpoint = -side * far.span / 2;
  if far.span == 0 {
    far = stepFrom(neighbourIn(shape.cells, block, direction), direction);
    farMidpoint = side * (near.span + far.span / 2);
  }
  // A parabola's slope over an interval is its derivative at the midpoint.
  let nearMidpoint = side * near.span / 2;
  let curved = near.span > 0 && far.span > 0;
  let curvature = select(0, (near.slope - far.slope) / select(1, nearMidpoint - farMidpoint, curved), curved);
  return offset * (near.slope + curvature * (offset / 2 - nearMidpoint));
}

// Upwards if that way is open.
fn openDirection(block: vec3u, axis: u32) -> u32 {
  return 2 * axis + u32(stepFrom(block, 2 * axis + 1).span > 0);
}

fn mixedDerivative(block: vec3u, axis: u32, otherAxis: u32) -> f32 {
  let along = openDirection(block, axis);
  let aside = openDirection(block, otherAxis);
  let here = stepFrom(block, along);
  let there = stepFrom(neighbourIn(shape.cells, block, aside), along);
  let distance = stepFrom(block, aside).span * select(-1.0, 1.0, (aside & 1) == 1);
  let open = here.span * there.span * distance != 0;
  return select(0, (there.slope - here.slope) / select(1, distance, open), open);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let cell = unflatten(indexOf(invocation), fine.cells);
  if cell.z >= fine.cells.z { return; }
  let block = cell >> fine.pairing;
  let size = vec3f(fine.pairing + 1);
  let width = select(fine.lastWidth, vec3f(1), cell + 1 < fine.cells);
  let offsets = (vec3f(cell & fine.pairing) + width / 2) / size - widthsOf(block) / 2;
  var sum = 0.0;
  for (var axis = 0u; axis < 3; axis++) {
    let offset = component(offsets, 2 * axis);
    let next = (axis + 1) % 3;
    sum += departure(block, axis, offset) + offset * component(offsets, 2 * next) * mixedDerivative(block, axis, next);
  }
  x[slotIn(fine.cells, cell)] = sum;
}
