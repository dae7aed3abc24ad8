// What the two kernels that subtract β∇p share. Each corrects one component in place.
// #use flow/solids

// `storesLast`: a staggered array has an entry for the face after the last cell.
struct Component { axis: vec3u, storesLast: u32 }

@group(0) @binding(0) var<uniform> component: Component;
@group(0) @binding(1) var<uniform> view: View;
@group(0) @binding(2) var<storage, read_write> velocity: array<f32>;
@group(0) @binding(3) var<storage> pressure: array<f32>;
@group(0) @binding(4) var<storage> beta: array<f32>;

// β ∂p/∂n on the face between two sites that are open, as the solver's matrix has it. p is 0 at the centre of an air
// cell and on an outflow side, which is half as far away. Such a face takes the β of its fluid cell.
fn gradientBetween(low: Site, high: Site) -> f32 {
  let at = vec2u(denseIndex(low.cell), denseIndex(high.cell));
  let kinds = vec2u(low.kind, high.kind);
  let isFluid = kinds == vec2u(FLUID);
  let p = select(vec2f(0), vec2f(pressure[at.x], pressure[at.y]), isFluid);
  let own = vec2f(beta[at.x], beta[at.y]);
  let betas = select(own.yx, own, isFluid);
  let harmonicMean = 2 * betas.x * (betas.y / (betas.x + betas.y));
  let inverseDistance = dot(box.inverseSpacing, vec3f(component.axis)) * select(1.0, 2.0, any(kinds == vec2u(OUTFLOW)));
  return harmonicMean * (p.y - p.x) * inverseDistance;
}
