/** The simulation's own kernels. Positions are counted in cells, from the corner of the box. */

export interface Constants {
  cells: readonly [number, number];
  cavity: boolean;
  /** Δt/h */
  courant: number;
  /** νΔt/h² */
  diffusion: number;
}

function common({ cells, cavity }: Constants): string {
  return /* wgsl */ `
    const CELLS = vec2i(${cells});
    const CAVITY = ${cavity};
    const X = vec2i(1, 0);
    const Y = vec2i(0, 1);
    fn indexIn(size: vec2i, at: vec2i) -> i32 { return at.x + size.x * at.y; }`;
}

const obstacle = /* wgsl */ `
  struct Obstacle { centre: vec2f, velocity: vec2f, radius: f32 }
  @group(0) @binding(0) var<uniform> obstacle: Obstacle;
  fn isSolid(cell: vec2i) -> bool { return distance(vec2f(cell) + 0.5, obstacle.centre) < obstacle.radius; }`;

export function obstacleShader(constants: Constants): string {
  return /* wgsl */ `${common(constants)} ${obstacle}
    @group(0) @binding(1) var<storage, read_write> solid: array<f32>;
    @group(0) @binding(2) var<storage, read_write> solidVelocity: array<vec2f>;

    @compute @workgroup_size(8, 8) fn main(@builtin(global_invocation_id) id: vec3u) {
      let cell = vec2i(id.xy);
      if any(cell >= CELLS) { return; }
      solid[indexIn(CELLS, cell)] = f32(isSolid(cell));
      solidVelocity[indexIn(CELLS, cell)] = obstacle.velocity;
    }`;
}

/** Catmull–Rom interpolation of the values that `${name}At` gives. Linear interpolation would add viscosity. */
function cubic(name: string): string {
  return /* wgsl */ `
    fn ${name}Cubic(position: vec2f) -> f32 {
      let corner = vec2i(floor(position)) - 1;
      let alongX = cubicWeights(fract(position.x));
      let alongY = cubicWeights(fract(position.y));
      var sum = 0.0;
      for (var row = 0; row < 4; row++) {
        let at = corner + row * Y;
        sum += alongY[row] * dot(alongX, vec4f(${name}At(at), ${name}At(at + X), ${name}At(at + 2 * X), ${name}At(at + 3 * X)));
      }
      return sum;
    }`;
}

function laplacian(name: string): string {
  return `(${name}At(at - X) + ${name}At(at + X) + ${name}At(at - Y) + ${name}At(at + Y) - 4 * ${name}At(at))`;
}

/** Semi-Lagrangian advection, explicit viscosity, and the velocity of walls, inflow and obstacle. */
export function advectionShader(constants: Constants): string {
  return /* wgsl */ `${common(constants)} ${obstacle}
    const COURANT = ${constants.courant};
    const DIFFUSION = ${constants.diffusion};
    @group(0) @binding(1) var<storage> u: array<f32>;
    @group(0) @binding(2) var<storage> v: array<f32>;
    @group(0) @binding(3) var<storage> dye: array<f32>;
    @group(0) @binding(4) var<storage, read_write> nextU: array<f32>;
    @group(0) @binding(5) var<storage, read_write> nextV: array<f32>;
    @group(0) @binding(6) var<storage, read_write> nextDye: array<f32>;

    // Beyond the cavity's walls the velocity is mirrored about the wall's own. The tunnel's walls are slippery.
    fn uAt(at: vec2i) -> f32 {
      let inside = u[indexIn(CELLS + X, clamp(at, vec2i(0), CELLS - Y))];
      return select(inside, select(0.0, 2.0, at.y > 0) - inside, CAVITY && (at.y < 0 || at.y >= CELLS.y));
    }
    fn vAt(at: vec2i) -> f32 {
      let inside = v[indexIn(CELLS + Y, clamp(at, vec2i(0), CELLS - X))];
      return select(inside, -inside, at.x < 0 || (CAVITY && at.x >= CELLS.x));
    }
    fn dyeAt(at: vec2i) -> f32 { return dye[indexIn(CELLS, clamp(at, vec2i(0), CELLS - 1))]; }

    fn cubicWeights(t: f32) -> vec4f {
      return 0.5 * vec4f(t * (t * (2 - t) - 1), t * t * (3 * t - 5) + 2, t * (t * (4 - 3 * t) + 1), t * t * (t - 1));
    }
    ${['u', 'v', 'dye'].map(cubic).join('')}

    fn newU(at: vec2i) -> f32 {
      if at.x == 0 || (CAVITY && at.x == CELLS.x) { return select(1.0, 0.0, CAVITY); }
      if isSolid(at) || isSolid(at - X) { return obstacle.velocity.x; }
      let velocity = vec2f(uAt(at), 0.25 * (vAt(at) + vAt(at - X) + vAt(at + Y) + vAt(at - X + Y)));
      return uCubic(vec2f(at) - COURANT * velocity) + DIFFUSION * ${laplacian('u')};
    }
    fn newV(at: vec2i) -> f32 {
      if at.y == 0 || at.y == CELLS.y { return 0; }
      if isSolid(at) || isSolid(at - Y) { return obstacle.velocity.y; }
      let velocity = vec2f(0.25 * (uAt(at) + uAt(at - Y) + uAt(at + X) + uAt(at + X - Y)), vAt(at));
      return vCubic(vec2f(at) - COURANT * velocity) + DIFFUSION * ${laplacian('v')};
    }
    // Stripes enter with the inflow, or come off the lid.
    fn newDye(at: vec2i) -> f32 {
      if !CAVITY && at.x == 0 { return step(0.5, fract(8 * (f32(at.y) + 0.5) / f32(CELLS.y) + 0.25)); }
      if CAVITY && at.y == CELLS.y - 1 { return 1; }
      let velocity = 0.5 * vec2f(uAt(at) + uAt(at + X), vAt(at) + vAt(at + Y));
      return saturate(dyeCubic(vec2f(at) - COURANT * velocity));
    }

    @compute @workgroup_size(8, 8) fn main(@builtin(global_invocation_id) id: vec3u) {
      let at = vec2i(id.xy);
      if all(at < CELLS + X) { nextU[indexIn(CELLS + X, at)] = newU(at); }
      if all(at < CELLS + Y) { nextV[indexIn(CELLS + Y, at)] = newV(at); }
      if all(at < CELLS) { nextDye[indexIn(CELLS, at)] = newDye(at); }
    }`;
}

/** ∇·u in the fluid, measured in one way for both pressure solvers. */
export function divergenceShader(constants: Constants): string {
  return /* wgsl */ `${common(constants)} ${obstacle}
    @group(0) @binding(1) var<storage> u: array<f32>;
    @group(0) @binding(2) var<storage> v: array<f32>;
    @group(0) @binding(3) var<storage, read_write> divergence: array<f32>;

    @compute @workgroup_size(8, 8) fn main(@builtin(global_invocation_id) id: vec3u) {
      let at = vec2i(id.xy);
      if any(at >= CELLS) { return; }
      let outflux = u[indexIn(CELLS + X, at + X)] - u[indexIn(CELLS + X, at)] + v[indexIn(CELLS + Y, at + Y)] - v[indexIn(CELLS + Y, at)];
      divergence[indexIn(CELLS, at)] = select(outflux * f32(CELLS.y), 0, isSolid(at));
    }`;
}
