// The band rows of a matrix, as links between unknowns; see src/operator/band-rows.ts.
// #use common/invocation
// #use common/wide

// x, and the fluxes, have low words.
override WIDE = false;

struct Network { count: u32, vectorLength: u32 }
@group(0) @binding(14) var<uniform> network: Network;
