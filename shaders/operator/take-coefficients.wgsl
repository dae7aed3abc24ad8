// Makes the finest level from a caller's β, σ and solids. No host checks them: a cell whose β is not a positive number
// counts as solid, and a σ that is not one as 0.
// #use vector/run
// #use common/shape

override STORES_ROW_SUM = false;

// A stride is 0 for a constant.
struct Params { strides: vec3u, betaFactor: f32, sigmaFactor: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> givenBeta: array<u32>;
@group(0) @binding(2) var<storage> givenSigma: array<u32>;
@group(0) @binding(3) var<storage> givenSolid: array<u32>;
@group(0) @binding(4) var<storage, read_write> beta: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> rowSum: array<vec4f>;

fn positiveOrZero(bits: vec4u) -> vec4f {
  return bitcast<vec4f>(select(vec4u(0), bits, bits < vec4u(0x7f800000)));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    let site = siteOf(quad);
    let columns = columnsOf(site);
    let cells = min(columns, vec4u(shape.cells.x - 1)) + shape.cells.x * (site.j + shape.cells.y * site.k);
    var at = cells * params.strides.z;
    let solid = vec4u(givenSolid[at.x], givenSolid[at.y], givenSolid[at.z], givenSolid[at.w]) << vec4u(1);
    at = cells * params.strides.x;
    let given = positiveOrZero(vec4u(givenBeta[at.x], givenBeta[at.y], givenBeta[at.z], givenBeta[at.w]));
    let open = (columns < vec4u(shape.cells.x)) & (solid == vec4u(0)) & (given > vec4f(0));
    beta[quad] = select(vec4f(0), clamp(given * params.betaFactor, vec4f(1e-12), vec4f(1e12)), open);
    if STORES_ROW_SUM {
      at = cells * params.strides.y;
      let sigma = positiveOrZero(vec4u(givenSigma[at.x], givenSigma[at.y], givenSigma[at.z], givenSigma[at.w]));
      rowSum[quad] = select(vec4f(0), min(sigma * params.sigmaFactor, vec4f(1e18)), open);
      rowSum[extent.quads + quad] = vec4f(0);
    }
  }
}
