// y = A x, with x·y and x·other on the way.
// #use common/stencil
// #use common/partial-sums

@group(0) @binding(0) var<storage> x: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> y: array<vec4f>;
@group(0) @binding(2) var<storage> other: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let path = pathOf(indexOf(invocation));
  var energy = vec4f(0);
  var overlap = vec4f(0);
  if path.layer < shape.cells.z {
    var site = firstSite(path, path.layer, 0);
    var red = beginMarch(site);
    var black = beginMarch(across(site));
    for (; site.j < path.endRow; site = nextSite(site)) {
      red = slide(red, site);
      black = slide(black, across(site));
      let atRed = productAt(site, red, black);
      let atBlack = productAt(across(site), black, red);
      y[quadOf(site)] = atRed;
      y[quadOf(across(site))] = atBlack;
      energy += black.x.across * atRed + red.x.across * atBlack;
      overlap += black.x.across * other[quadOf(site)] + red.x.across * other[quadOf(across(site))];
    }
  }
  leaveSums(invocation, energy, overlap);
}
