/** In the page: puts a flow into buffers or textures, projects it, and reads it back. */
import { createFloats, readFloats } from '../../examples/flow/kernel.ts';
import { createProjection, type ProjectionSettings } from '../../src/flow/index.ts';
import { sideNames } from '../../src/problem/grid.ts';
import { countOf, extentOf, pointOf, type Flow } from './flow-reference.ts';

export { Simulation } from '../../examples/flow/simulation.ts';
export { createFloats, createProjection, readFloats };

type Storage = 'buffer' | GPUTextureFormat;

export interface Holding {
  /** Of the velocity. */
  storage: Storage;
  /** One vector for each cell, in place of a list of components. */
  interleaved?: boolean;
  /** Of the solids and the air. With none, the density and the solids are given at creation. */
  masks?: Storage;
  cycles?: number;
  /** How often the projection is applied to its own result. */
  repeats?: number;
}

/** What fills the channels that hold no component. */
const SPARE = 0.75;

interface Held {
  resource: GPUBuffer | GPUTexture;
  /** Every channel. */
  read(): Promise<number[][]>;
}

export function hold(device: GPUDevice, storage: Storage, extent: number[], components: ArrayLike<number>[]): Held {
  const channels = storage === 'buffer' ? [1, 2, 4][components.length - 1] : storage.search(/\d/);
  const count = countOf(extent);
  const values = Array.from(
    { length: count * channels },
    (_, at) => components[at % channels]?.[Math.floor(at / channels)] ?? SPARE,
  );
  const split = (all: ArrayLike<number>, rowLength: number) =>
    Array.from({ length: channels }, (_, channel) =>
      Array.from(
        { length: count },
        (_, at) => all[Math.floor(at / extent[0]) * rowLength + (at % extent[0]) * channels + channel],
      ),
    );
  if (storage === 'buffer') {
    const buffer = createFloats(device, 'field', values.length);
    device.queue.writeBuffer(buffer, 0, new Float32Array(values));
    return { resource: buffer, read: async () => split(await readFloats(device, buffer), extent[0] * channels) };
  }

  const Type = storage.includes('32') ? Float32Array : storage.includes('16') ? Float16Array : Uint8Array;
  const usage = GPUTextureUsage.COPY_SRC | GPUTextureUsage.COPY_DST;
  const texture = device.createTexture({ size: extent, dimension: extent[2] ? '3d' : '2d', format: storage, usage });
  const rowBytes = extent[0] * channels * Type.BYTES_PER_ELEMENT;
  const rowsPerImage = extent[1];
  device.queue.writeTexture({ texture }, new Type(values).buffer, { bytesPerRow: rowBytes, rowsPerImage }, extent);
  async function read() {
    const bytesPerRow = 256 * Math.ceil(rowBytes / 256);
    const buffer = createFloats(device, 'texels', (bytesPerRow * count) / extent[0] / 4);
    const encoder = device.createCommandEncoder();
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow, rowsPerImage }, extent);
    device.queue.submit([encoder.finish()]);
    return split(new Type((await readFloats(device, buffer)).buffer), bytesPerRow / Type.BYTES_PER_ELEMENT);
  }
  return { resource: texture, read };
}

export function submit(device: GPUDevice, record: (encoder: GPUCommandEncoder) => void): void {
  const encoder = device.createCommandEncoder();
  record(encoder);
  device.queue.submit([encoder.finish()]);
}

export function settingsOf({ cells, max, layout, sides }: Flow): ProjectionSettings {
  const boundary = Object.fromEntries(sides.map((kind, side) => [sideNames[side], kind]));
  return { grid: { cells, max }, layout, boundary };
}

/** Leaves out the faces after the last cell, if there are any. */
export function onLowFaces(flow: Pick<Flow, 'cells' | 'layout'>, velocity: ArrayLike<number>[]): number[][] {
  return velocity.map((values, axis) =>
    Array.from(values).filter((_, at) => pointOf(extentOf(flow, axis), at)[axis] < flow.cells[axis]),
  );
}

export async function project(device: GPUDevice, flow: Flow, holding: Holding) {
  const { storage, interleaved, masks, cycles = 6, repeats = 1 } = holding;
  const { cells } = flow;
  const onCells = (kind: Storage, values?: ArrayLike<number>) => values && hold(device, kind, cells, [values]).resource;
  const [density, solid] = [flow.density, flow.solid].map((values) => values && Float32Array.from(values));
  const projection = await createProjection(device, { ...settingsOf(flow), ...(masks ? {} : { density, solid }) });
  const held = interleaved
    ? [hold(device, storage, cells, onLowFaces(flow, flow.velocity))]
    : flow.velocity.map((values, axis) => hold(device, storage, extentOf(flow, axis), [values]));
  const velocity = interleaved ? held[0].resource : held.map(({ resource }) => resource);
  const solidVelocity = flow.solidVelocity && hold(device, interleaved ? storage : 'buffer', cells, flow.solidVelocity);

  submit(device, (encoder) => {
    // In two calls, so that the second must keep what the first gave.
    if (masks) projection.encodeUpdate(encoder, { density: onCells(storage, density), air: onCells(masks, flow.air) });
    if (masks) projection.encodeUpdate(encoder, { solid: onCells(masks, solid) });
    for (let repeat = 0; repeat < repeats; repeat++) {
      encoder.clearBuffer(projection.pressure);
      projection.encode(encoder, { velocity, solidVelocity: solidVelocity?.resource, cycles });
    }
  });
  const channels = (await Promise.all(held.map(({ read }) => read()))).flat();
  const result = {
    velocity: channels.slice(0, cells.length),
    keptSpareChannels: channels.slice(cells.length).every((values) => values.every((value) => value === SPARE)),
    pressure: (await readFloats(device, projection.pressure)).slice(0, countOf(cells)),
    divergence: await projection.readDivergence(),
  };
  projection.destroy();
  return result;
}

/** How often `action` calls each of the methods that submit, read back or allocate. */
export function costlyCalls(action: () => void): Record<string, number> {
  const watched: [object, RegExp][] = [
    [GPUDevice.prototype, /^create/],
    [GPUQueue.prototype, /^(submit|write|onSubmitted)/],
    [GPUBuffer.prototype, /^mapAsync/],
  ];
  const calls: Record<string, number> = {};
  const restore = watched.flatMap(([owner, pattern]) =>
    Object.keys(owner)
      .filter((name) => pattern.test(name))
      .map((name) => {
        const original = Reflect.get(owner, name);
        Reflect.set(owner, name, function (this: object, ...args: unknown[]) {
          calls[name] = (calls[name] ?? 0) + 1;
          return original.apply(this, args);
        });
        return () => Reflect.set(owner, name, original);
      }),
  );
  try {
    action();
    return calls;
  } finally {
    for (const undo of restore) undo();
  }
}

/** Runs a bundled module. */
export function load<Module>(source: string): Promise<Module> {
  return import(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
}
