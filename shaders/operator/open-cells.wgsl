// #use medium

// The cells of a quad that are not solid, padding or extra unknowns.
fn openLanes(site: Site) -> vec4<bool> {
  let inBox = (columnsOf(site) < vec4u(shape.cells.x)) & vec4(site.k < shape.cells.z);
  return inBox & (beta_quad(quadOf(site)) > vec4f(0));
}
