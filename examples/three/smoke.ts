/**
 * Smoke that rises round a cylinder. three.js advects it in a compute node, vcycle projects it, and both work on one
 * rgba16float texture: the velocity in red and green, in cells a step, and the smoke in blue.
 */
import { float, Fn, instanceIndex, smoothstep, texture, textureStore, uvec2, vec2, vec3, vec4 } from 'three/tsl';
import {
  ExternalTexture,
  HalfFloatType,
  LinearFilter,
  StorageTexture,
  type Texture,
  type WebGPURenderer,
} from 'three/webgpu';
import { createProjection, type Projection } from 'vcycle/flow';

/** In the unit square. */
export const cylinder = { x: 0.5, y: 0.42, radius: 0.07 };

export interface Smoke {
  readonly state: Texture;
  readonly projection: Projection;
  step(): void;
}

export async function createSmoke(device: GPUDevice, renderer: WebGPURenderer, size: number): Promise<Smoke> {
  const projection = await createProjection(device, {
    grid: { cells: [size, size] },
    layout: 'collocated',
    boundary: { yMax: 'outflow' },
    solid: (x, y) => Math.hypot(x - cylinder.x, y - cylinder.y) < cylinder.radius,
  });

  // The application creates the texture that both libraries use, and three.js wraps it.
  const velocity = device.createTexture({
    size: [size, size],
    format: 'rgba16float',
    usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC | GPUTextureUsage.COPY_DST,
  });
  const state = Object.assign(new ExternalTexture(velocity), { image: { width: size, height: size } });
  const advected = new StorageTexture(size, size);
  for (const map of [state, advected]) {
    Object.assign(map, { type: HalfFloatType, minFilter: LinearFilter, generateMipmaps: false });
  }

  const advect = Fn(() => {
    const cell = uvec2(instanceIndex.mod(size), instanceIndex.div(size));
    const here = vec2(cell).add(0.5).div(size);
    const departure = here.sub(texture(state, here).level(float(0)).xy.div(size));
    const carried = texture(state, departure).level(float(0)).xyz;
    const burner = smoothstep(0.04, 0.06, here.distance(vec2(0.51, 0.1))).oneMinus();
    const buoyancy = carried.z.mul(size / 2500);
    const next = vec3(carried.x, carried.y.add(buoyancy), carried.z.max(burner)).mul(0.995);
    textureStore(advected, cell, vec4(next, 1)).toWriteOnly();
  })().compute(size * size);

  return {
    state,
    projection,
    step() {
      // Both libraries submit to the device's one queue, so their work runs in this order.
      renderer.compute(advect);
      renderer.copyTextureToTexture(advected, state);
      const encoder = device.createCommandEncoder();
      projection.encode(encoder, { velocity });
      device.queue.submit([encoder.finish()]);
    },
  };
}
