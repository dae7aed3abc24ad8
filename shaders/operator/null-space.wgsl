// A floating region is a connected set of cells with no row sum: its solution is free by a constant.
// #use operator/open-cells
// #use vector/run
// #use common/wide

// Without labels the whole box is region 1.
override HAS_LABELS = false;
// Unknowns have volumes of their own, 0 where there is none. Otherwise each open cell has 1.
override HAS_VOLUMES = false;
// The vector is a source, whose entries are already integrals over their volumes.
override IS_SOURCE = false;

@group(0) @binding(13) var<storage> volumes: array<vec4f>;
@group(0) @binding(14) var<storage> labels: array<vec4f>;

// They have low words only if a float cannot hold them.
fn volumesOf(quad: u32) -> Wide {
  var wide = widen(volumes[quad]);
  if extent.quads + quad < arrayLength(&volumes) { wide.lo = volumes[extent.quads + quad]; }
  return wide;
}

// 0 where a cell is in no floating region.
fn regionsOf(quad: u32) -> vec4u {
  var regions = vec4u(1);
  if HAS_LABELS { regions = vec4u(labels[quad]); }
  if HAS_VOLUMES { return select(vec4u(0), regions, volumes[quad] > vec4f(0)); }
  return select(vec4u(0), regions, openLanes(siteOf(quad)));
}
