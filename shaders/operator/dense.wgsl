// Reads a field in the users' layout, x fastest, a quad at a time. Closed cells give 0, whatever they hold.
// #use operator/open-cells
// #use vector/run

// `stride` is 0 for a constant, and `exponent` scales by a power of two.
struct Dense { stride: u32, exponent: i32 }
@group(0) @binding(14) var<uniform> dense: Dense;
@group(0) @binding(0) var<storage> high: array<u32>;

// A lane that is not open may lie past the field's end, so it takes the first entry.
fn denseIndices(site: Site) -> vec4u {
  return (columnsOf(site) + shape.cells.x * (site.j + shape.cells.y * site.k)) * dense.stride * vec4u(openLanes(site));
}

fn highBits(site: Site) -> vec4u {
  let at = denseIndices(site);
  return select(vec4u(0), vec4u(high[at.x], high[at.y], high[at.z], high[at.w]), openLanes(site));
}
