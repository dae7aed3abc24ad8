// Box relaxation (Vanka 1986): solves for a cell's pressures and all its faces together. Boxes of one colour read each
// other's faces, so the changes are set aside, and saddle/box-add makes them.
// #use saddle/rows
// #use saddle/colour

// The changes of the lower faces and P, and of the upper faces and p.
struct Change { lower: vec4f, upper: vec4f }

@group(0) @binding(1) var<storage> b: array<f32>;
@group(0) @binding(2) var<storage, read_write> changes: array<Change>;

// The changes of an axis's two faces are free + response·δP.
struct Pair { free: vec2f, response: vec2f }

fn solvePair(site: Site, axis: i32) -> Pair {
  let next = above(site, axis);
  let open = vec2(isUnknown(site, axis), isUnknown(next, axis) & !hasOneFace(axis));
  if SOLIDS && !any(open) { return Pair(); }
  let field = axis * level.stride;
  let residual = vec2f(b[field + site.slot] - momentumRow(site, axis), b[field + next.slot] - momentumRow(next, axis));
  let diagonal = select(vec2f(1), vec2f(momentumDiagonal(site, axis), momentumDiagonal(next, axis)), open);
  let inverse = along(level.inverse, axis);
  let link = select(0, inverse * inverse, all(open));
  // Relative to the diagonal, since its square may underflow on a coarse grid.
  let reciprocal = select(vec2f(0), 1 / diagonal, open & (diagonal > vec2f(0)));
  let shares = link * reciprocal;
  let scale = 1 / max(1 - shares.x * shares.y, 1e-6);
  let free = reciprocal * residual;
  let response = reciprocal * vec2f(-inverse, inverse);
  return Pair(scale * (free + shares * free.yx), scale * (response + shares * response.yx));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = i32(indexOf(invocation));
  let site = boxSite(index);
  if !isCell(site) { return; }
  let first = solvePair(site, 0);
  let second = solvePair(site, 1);
  var third = Pair();
  if THREE { third = solvePair(site, 2); }
  let free = transpose(mat3x2f(first.free, second.free, third.free));
  let response = transpose(mat3x2f(first.response, second.response, third.response));

  // The divergence changes by swelling + softness·δP.
  let swelling = dot(level.inverse, free[1] - free[0]);
  let softness = dot(level.inverse, response[1] - response[0]);
  var residual = b[totalPressure() + site.slot] - volumeRow(site) - swelling;
  var pivot = softness;
  // δp = pore.x + pore.y·δP
  var pore = vec2f(0);
  if PORO {
    let fluid = b[porePressure() + site.slot] - fluidRow(site) - level.capacity * swelling;
    pore = vec2f(fluid, level.capacity * (1 - softness)) / fluidDiagonal(site);
    residual += level.compliance * pore.x;
    pivot += level.compliance * (1 - pore.y);
  }
  let pressure = select(0, residual / pivot, pivot > 0);
  let lower = vec4f(free[0] + response[0] * pressure, pressure);
  let upper = vec4f(free[1] + response[1] * pressure, pore.x + pore.y * pressure);
  changes[index] = Change(lower, upper);
}
