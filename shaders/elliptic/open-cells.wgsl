// #use medium

// The cells of a quad that are neither solid nor padding.
fn openLanes(site: Site) -> vec4<bool> {
  return (columnsOf(site) < vec4u(shape.cells.x)) & (beta_quad(quadOf(site)) > vec4f(0));
}
