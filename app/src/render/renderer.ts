/** Draws a field from a GPU buffer. The picture is read back, which works on every adapter and outlives the device. */
import type { Range } from '../../../src/io/figure/scale.ts';
import type { Triple } from '../../../src/problem/checked.ts';
import type { Size } from '../common/use-size.ts';
import type { Rays } from './camera.ts';
import { paletteBytes, type PaletteName } from './palettes.ts';
import pictureCode from './picture.wgsl?raw';
import sampleCode from './sample.wgsl?raw';

const modes = ['section', 'slices', 'isosurface', 'volume'] as const;
export type Mode = (typeof modes)[number];

export interface Scene {
  cells: Triple;
  /** A float32 for each cell: (value − offset) / unit. */
  values: GPUBuffer;
  offset: number;
  unit: number;
  marks: GPUBuffer;
}

export interface Shot extends Size {
  mode: Mode;
  rays: Rays;
  palette: PaletteName;
  range: Range;
  /** The layers of cells that the three slices go through. */
  layers: readonly number[];
  /** Of the isosurface, as a fraction of the range. */
  level: number;
  showsSurface: boolean;
  showsContours: boolean;
}

export interface Picture extends Size {
  /** RGBA bytes for each pixel, then for each pixel the index of the cell that it shows, as a uint32. */
  data: ArrayBuffer;
}

const VIEW_BYTES = 128;
const WORKGROUP_SIDE = 8;
/** Of a ray, along the box's half diagonal. The most keeps a frame within a driver's watchdog. */
const STEPS = { min: 30, max: 256, perCell: 1.25 };

export class Renderer {
  readonly #device: GPUDevice;
  readonly #pipeline: Promise<GPUComputePipeline>;

  constructor(device: GPUDevice) {
    this.#device = device;
    const module = device.createShaderModule({ label: 'picture', code: pictureCode + sampleCode });
    this.#pipeline = device.createComputePipelineAsync({ label: 'picture', layout: 'auto', compute: { module } });
  }

  /** `density` is the number of pixels for each unit of the shot's size. */
  async draw(scene: Scene, shot: Shot, density: number): Promise<Picture> {
    const device = this.#device;
    const pipeline = await this.#pipeline;
    const { width, height } = pictureSize(shot, density);
    const size = 8 * width * height;
    const { UNIFORM, STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
    const view = upload(device, packView(scene, shot, { width, height }), UNIFORM);
    const palette = upload(device, paletteBytes(shot.palette), STORAGE);
    const pixels = device.createBuffer({ label: 'pixels', size, usage: STORAGE | COPY_SRC });
    const staging = device.createBuffer({ label: 'picture', size, usage: MAP_READ | COPY_DST });
    try {
      const buffers = [view, pixels, palette, scene.values, scene.marks];
      const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
      pass.dispatchWorkgroups(Math.ceil(width / WORKGROUP_SIDE), Math.ceil(height / WORKGROUP_SIDE));
      pass.end();
      encoder.copyBufferToBuffer(pixels, 0, staging, 0, size);
      device.queue.submit([encoder.finish()]);
      await staging.mapAsync(GPUMapMode.READ);
      return { width, height, data: staging.getMappedRange().slice(0) };
    } finally {
      for (const buffer of [view, palette, pixels, staging]) buffer.destroy();
    }
  }
}

export function pictureSize(shot: Size, density: number): Size {
  const [width, height] = [shot.width, shot.height].map((length) => Math.max(1, Math.round(length * density)));
  return { width, height };
}

export function upload(device: GPUDevice, data: ArrayBufferView<ArrayBuffer>, usage: number): GPUBuffer {
  const buffer = device.createBuffer({ size: data.byteLength, usage: usage | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

/** In the order of `View` in picture.wgsl. */
function packView({ cells, offset, unit }: Scene, shot: Shot, { width, height }: Size): Float32Array<ArrayBuffer> {
  const { rays, range } = shot;
  const across = rays.across.map((step) => (step * shot.width) / width);
  const down = rays.down.map((step) => (step * shot.height) / height);
  const origin = rays.origin.map((corner, axis) => corner + (across[axis] + down[axis]) / 2);
  const span = range.high - range.low;
  const zero = Math.max(0, Math.min(1, -range.low / span));
  const rows = [
    [...origin, (range.low - offset) / unit],
    [...across, unit / span],
    [...down, shot.level],
    [...rays.direction, Math.max(1, width / shot.width)],
    [...shot.layers.map((layer) => layer + 0.5), zero],
    [
      ...rays.cellsPerLength,
      1 / Math.max(STEPS.min, Math.min(STEPS.max, STEPS.perCell * Math.hypot(...rays.direction))),
    ],
  ].flat();
  const view = new Float32Array(VIEW_BYTES / 4);
  view.set(rows);
  const counts = [
    ...cells,
    modes.indexOf(shot.mode),
    width,
    height,
    Number(shot.showsSurface),
    Number(shot.showsContours),
  ];
  new Uint32Array(view.buffer).set(counts, rows.length);
  return view;
}
