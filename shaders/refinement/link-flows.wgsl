// Adds to the flux along each link what its flow carries from upstream.
// #use band/network

struct Flow { rate: vec2f, upstream: u32 }

@group(0) @binding(0) var<storage> flows: array<Flow>;
@group(0) @binding(1) var<storage> x: array<f32>;
@group(0) @binding(2) var<storage, read_write> fluxes: array<vec2f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= network.count { return; }
  let flow = flows[index];
  let carried = times(splat(flow.rate.x, flow.rate.y), splat(x[flow.upstream], x[network.vectorLength + flow.upstream]));
  let flux = plus(splat(fluxes[index].x, fluxes[index].y), carried);
  fluxes[index] = vec2f(flux.hi.x, flux.lo.x);
}
