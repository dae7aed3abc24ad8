/**
 * The projection that most GPU flow simulations use, for comparison: damped Jacobi sweeps from the last pressure, on a
 * staggered grid of square cells in 2D or 3D. The faces of walls and solids must already hold their velocity.
 *
 * The pressure is kept at 0 in solids and in a rim of ghost cells, and each cell knows its diagonal. A sweep then needs
 * no branch and no coordinates, and takes four cells at a time.
 */
import { createFloats, createKernel, encodeKernels, type Kernel } from './kernel.ts';

export interface JacobiSettings {
  cells: readonly number[];
  /** Whether p = 0 on the side xMax. All other sides keep their velocity. */
  outflow: boolean;
  /** One for each component, with one more entry along its own axis than there are cells. */
  velocity: readonly GPUBuffer[];
  solid: GPUBuffer;
}

/** Undamped sweeps never reduce a chequerboard. */
const DAMPING = 0.9;

/** In groups of four cells. One ghost group lies between two rows, and one ghost row between two planes. */
function paddedLayout([nx, ny, nz]: readonly number[]): Record<'row' | 'plane' | 'first' | 'count', number> {
  const row = Math.ceil(nx / 4) + 1;
  const plane = row * (ny + 1);
  return { row, plane, first: nz ? plane : row, count: plane * (nz ?? 1) };
}

/** Each line is given for every axis. The velocity's components are bound from `firstBinding` on. */
function gridShader({ cells, outflow }: JacobiSettings, firstBinding: number, access: string): string {
  const { row, plane, first } = paddedLayout(cells);
  const component = (_: number, axis: number): string =>
    `@group(0) @binding(${firstBinding + axis}) var<storage, ${access}> velocity${axis}: array<f32>;
    const AXIS${axis} = vec3i(${[0, 0, 0].with(axis, 1)});`;
  return /* wgsl */ `
    const CELLS = vec3i(${cells[0]}, ${cells[1]}, ${cells[2] ?? 1});
    @group(0) @binding(0) var<storage> solid: array<f32>;
    ${cells.map(component).join('\n')}

    fn indexIn(size: vec3i, cell: vec3i) -> i32 { return cell.x + size.x * (cell.y + size.y * cell.z); }
    fn padded(cell: vec3i) -> i32 { return cell.x + 4 * (${first} + ${row} * cell.y + ${plane} * cell.z); }
    fn isFluid(cell: vec3i) -> bool { return all(cell >= vec3i(0)) && all(cell < CELLS) && solid[indexIn(CELLS, cell)] == 0; }
    // Of the face that leads into the cell. An outflow side is half a cell away.
    fn conductance(cell: vec3i) -> f32 { return select(f32(isFluid(cell)), 2, ${outflow} && cell.x == CELLS.x); }`;
}

function forAxes({ cells }: JacobiSettings, line: (velocity: string, axis: string) => string): string {
  return cells.map((_, axis) => line(`velocity${axis}`, `AXIS${axis}`)).join('\n');
}

function setUpShader(settings: JacobiSettings): string {
  const addAxis = (velocity: string, axis: string): string => `
    outflux += ${velocity}[indexIn(CELLS + ${axis}, cell + ${axis})] - ${velocity}[indexIn(CELLS + ${axis}, cell)];
    diagonal += conductance(cell - ${axis}) + conductance(cell + ${axis});`;
  return /* wgsl */ `${gridShader(settings, 3, 'read')}
    @group(0) @binding(1) var<storage, read_write> source: array<f32>;
    @group(0) @binding(2) var<storage, read_write> weight: array<f32>;

    @compute @workgroup_size(16, 4) fn main(@builtin(global_invocation_id) id: vec3u) {
      let cell = vec3i(id);
      if any(cell >= CELLS) { return; }
      var outflux = 0.0;
      var diagonal = 0.0;
      ${forAxes(settings, addAxis)}
      source[padded(cell)] = -outflux;
      weight[padded(cell)] = select(0, ${DAMPING} / max(diagonal, 1), isFluid(cell) && diagonal > 0);
    }`;
}

function sweepShader({ cells }: JacobiSettings, run: number): string {
  const { row, plane, first, count } = paddedLayout(cells);
  return /* wgsl */ `
    @group(0) @binding(0) var<storage> source: array<vec4f>;
    @group(0) @binding(1) var<storage> weight: array<vec4f>;
    @group(0) @binding(2) var<storage> p: array<vec4f>;
    @group(0) @binding(3) var<storage, read_write> next: array<vec4f>;

    @compute @workgroup_size(64) fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
      let start = ${first} + ${64 * run} * group.x;
      for (var at = start + lane; at < min(start + ${64 * run}, ${first + count}); at += 64) {
        let own = p[at];
        var sum = source[at] + vec4f(p[at - 1].w, own.xyz) + vec4f(own.yzw, p[at + 1].x) + p[at - ${row}] + p[at + ${row}];
        ${cells.length === 3 ? `sum += p[at - ${plane}] + p[at + ${plane}];` : ''}
        let share = weight[at];
        next[at] = select(vec4f(0), ${1 - DAMPING} * own + share * sum, share > vec4f(0));
      }
    }`;
}

function gradientShader(settings: JacobiSettings): string {
  const correctAxis = (velocity: string, axis: string): string => `
    ${velocity}[indexIn(CELLS + ${axis}, cell + ${axis})] -= conductance(cell + ${axis}) * (p[padded(cell + ${axis})] - own);`;
  return /* wgsl */ `${gridShader(settings, 2, 'read_write')}
    @group(0) @binding(1) var<storage> p: array<f32>;

    @compute @workgroup_size(16, 4) fn main(@builtin(global_invocation_id) id: vec3u) {
      let cell = vec3i(id);
      if !isFluid(cell) { return; }
      let own = p[padded(cell)];
      ${forAxes(settings, correctAxis)}
    }`;
}

export class JacobiProjection {
  readonly #buffers: GPUBuffer[];
  readonly #setUp: Kernel;
  readonly #twoSweeps: Kernel[];
  readonly #subtractGradient: Kernel;

  constructor(device: GPUDevice, settings: JacobiSettings) {
    const { cells, velocity, solid } = settings;
    const { first, count } = paddedLayout(cells);
    this.#buffers = ['source', 'weight', 'pressure', 'next pressure'].map((name) =>
      createFloats(device, `Jacobi ${name}`, 4 * (count + 2 * first)),
    );
    const [source, weight, pressure, next] = this.#buffers;
    const groups = [cells[0] / 16, cells[1] / 4, cells[2]];
    // On a large grid an invocation takes several groups of cells, which costs less than starting one for each.
    const run = Math.ceil(count / 2 ** 15);
    const sweep = (from: GPUBuffer, to: GPUBuffer): Kernel =>
      createKernel(device, sweepShader(settings, run), [source, weight, from, to], [count / (64 * run)]);
    this.#setUp = createKernel(device, setUpShader(settings), [solid, source, weight, ...velocity], groups);
    this.#twoSweeps = [sweep(pressure, next), sweep(next, pressure)];
    this.#subtractGradient = createKernel(device, gradientShader(settings), [solid, pressure, ...velocity], groups);
  }

  /** An odd number of sweeps is rounded up. */
  encode(encoder: GPUCommandEncoder, sweeps: number): void {
    const pairs = Array.from({ length: Math.ceil(sweeps / 2) }, () => this.#twoSweeps);
    encodeKernels(encoder, [this.#setUp, ...pairs.flat(), this.#subtractGradient]);
  }

  /** Makes the next projection start from p = 0. */
  encodeReset(encoder: GPUCommandEncoder): void {
    for (const buffer of this.#buffers) encoder.clearBuffer(buffer);
  }

  destroy(): void {
    for (const buffer of this.#buffers) buffer.destroy();
  }
}
