// A floating region is a connected set of cells with no sink: its solution is free by a constant.
// #use elliptic/open-cells
// #use vector/run
// #use common/wide

// Without labels the whole box is region 1.
override HAS_LABELS = false;

@group(0) @binding(14) var<storage> labels: array<vec4f>;

// 0 where a cell is in no floating region.
fn regionsOf(quad: u32) -> vec4u {
  var regions = vec4u(1);
  if HAS_LABELS { regions = vec4u(labels[quad]); }
  return select(vec4u(0), regions, openLanes(siteOf(quad)));
}
