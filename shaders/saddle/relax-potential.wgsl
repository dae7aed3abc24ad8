// Distributive relaxation, second step, on the cells of one colour. The change δu = −∇w, δP = −Δw leaves the momentum
// and the fluid rows as they are (Brandt and Dinar 1979; Wienands, Gaspar, Lisbona and Oosterlee 2004). So the fluid's
// row is a Helmholtz equation for δp, and the volume's then a Poisson equation for w.
// #use saddle/rows
// #use saddle/colour

@group(0) @binding(1) var<storage> b: array<f32>;
@group(0) @binding(2) var<storage, read_write> potential: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let site = colouredSite(i32(indexOf(invocation)));
  if !isCell(site) || atOpenSideOrSeam(site) || nearSolid(site) { return; }
  if PORO {
    let slot = porePressure() + site.slot;
    x[slot] += (b[slot] - fluidRow(site)) / fluidDiagonal(site);
  }
  let diagonal = (1 + level.compliance) * total(linksOf(site, vec3f(0), vec3f(0)));
  potential[site.slot] = sweep.damping * (b[totalPressure() + site.slot] - volumeRow(site)) / diagonal;
}
