// Gauss–Seidel in the order of a fast flow that runs along the grid. There nothing damps an error that alternates across
// the flow, no coarse level sees it, and red-black order would carry it out by only two cells a sweep.
// An invocation goes up a stretch of one line and back down, and relaxes each cell that the one before it feeds.
// #use cycle/cell-row
// #use cycle/colour

// The lines run along x, y or else z, in `counts` stretches of `length` cells. Those of one colour do not touch.
struct Params { counts: vec3u, colour: u32, length: u32, share: f32 }

override ALONG_X = false;
override ALONG_Y = false;

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> x: array<f32>;
@group(0) @binding(2) var<storage> b: array<f32>;

fn relaxIfFed(cell: vec3u, direction: u32) {
  let inflow = -outflowAt(cell, direction);
  if inflow <= 0 || firstRowAt(cell) != NONE { return; }
  let state = cellRow(cell);
  if inflow > params.share * state.diagonal && state.diagonal > 0 { x[state.slot] += state.residual / state.diagonal; }
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let low = select(select(4u, 2u, ALONG_Y), 0u, ALONG_X);
  let step = vec3u(alongAxis(low));
  let place = unflatten(indexOf(invocation), params.counts);
  let first = place * select(vec3u(1), vec3u(params.length), alongAxis(low));
  let onASeam = dot(onSeam(shape.cells, shape.periodic, first), 1 - step) != 0;
  if any(first >= shape.cells) || ((place.x + place.y + place.z) & 1) != params.colour || onASeam { return; }
  let count = min(params.length, dot(shape.cells - first, step));
  for (var at = 0u; at < count; at++) { relaxIfFed(first + at * step, low); }
  for (var at = count; at > 0; at--) { relaxIfFed(first + (at - 1) * step, low + 1); }
}
