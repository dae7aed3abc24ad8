// Writes the box's stencil out as stored faces, to which a band can be added, with each cell's weight and volume.
// #use common/stencil
// #use media/face-layout
// #use operator/open-cells
// #use common/invocation

@group(0) @binding(0) var<storage> x: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> planes: array<vec4f>;
// The reciprocal of the diagonal, which scales the rows in norms.
@group(0) @binding(2) var<storage, read_write> rowWeights: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> volumes: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let quad = indexOf(invocation);
  let quads = shape.slots >> 2;
  if quad >= quads { return; }
  let site = siteOf(quad);
  let place = placeAt(trackOf(site.strip, site.k), site.j, site.parity == 1);
  let own = beta_quad(quad);
  let around = beta_around(beta_slide(beta_open(place.south, quad), place), beta_quad(place.across), place);
  let plane = planeWeights(site.k);
  let lanes = laneWeights(site);
  let stencil = stencilAt(place, plane, lanes, own, around);
  let open = openLanes(site);
  let walls = wallsOf(vec3u(0, site.j, site.k));
  let wallSum = min(own * (wallsAlongX(columnsOf(site)) + (walls.y + walls.z)), stencil.rowSum);
  let diagonal = diagonalOf(rowAt(place, plane, lanes, own, around));
  var sum = stencil.rowSum;
  if HAS_FLOW {
    let outflows = outflowsAt(place, plane, lanes);
    sum = withDivergence(sum, sumOver(outflows));
    planes[FLOW_PLANE * quads + quad] = select(vec4f(0), outflows.east, stencil.conductance.east > vec4f(0));
    planes[(FLOW_PLANE + 1) * quads + quad] = select(vec4f(0), outflows.north, stencil.conductance.north > vec4f(0));
    planes[(FLOW_PLANE + 2) * quads + quad] = select(vec4f(0), outflows.above, stencil.conductance.above > vec4f(0));
  }

  planes[quad] = stencil.conductance.east;
  planes[quads + quad] = stencil.conductance.north;
  planes[2 * quads + quad] = stencil.conductance.above;
  planes[ROW_SUM_PLANE * quads + quad] = select(vec4f(0), sum, open);
  planes[WALL_PLANE * quads + quad] = select(vec4f(CLOSED), min(wallSum, sum), open);
  rowWeights[quad] = select(vec4f(0), 1 / max(diagonal, vec4f(1e-30)), open & (diagonal > vec4f(0)));
  volumes[quad] = vec4f(open);
}
