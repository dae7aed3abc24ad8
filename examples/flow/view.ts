/** Draws a simulation: its dye in blue, the divergence that is left in red, and the obstacle. */
import { bindInOrder } from './kernel.ts';
import type { Simulation } from './simulation.ts';

function shader(cells: readonly number[]): string {
  return /* wgsl */ `
    const CELLS = vec2f(${cells});
    @group(0) @binding(0) var<storage> dye: array<f32>;
    @group(0) @binding(1) var<storage> divergence: array<f32>;
    @group(0) @binding(2) var<storage> solid: array<f32>;

    struct Corner { @builtin(position) clip: vec4f, @location(0) position: vec2f }

    @vertex fn cover(@builtin(vertex_index) index: u32) -> Corner {
      let corner = 2 * vec2f(vec2u(index & 1, index >> 1));
      return Corner(vec4f(2 * corner - 1, 0, 1), corner * CELLS);
    }

    fn fieldsAt(cell: vec2f) -> vec3f {
      let at = u32(dot(clamp(cell, vec2f(0), CELLS - 1), vec2f(1, CELLS.x)));
      return vec3f(dye[at], abs(divergence[at]), solid[at]);
    }

    @fragment fn paint(@location(0) position: vec2f) -> @location(0) vec4f {
      let cell = floor(position - 0.5);
      let t = position - 0.5 - cell;
      let below = mix(fieldsAt(cell), fieldsAt(cell + vec2f(1, 0)), t.x);
      let above = mix(fieldsAt(cell + vec2f(0, 1)), fieldsAt(cell + 1), t.x);
      let fields = mix(below, above, t.y);
      var colour = mix(vec3f(0.04, 0.07, 0.14), vec3f(0.45, 0.78, 1), fields.x);
      colour = mix(colour, vec3f(1, 0.25, 0.15), 0.85 * fields.y / (fields.y + 0.2));
      return vec4f(mix(colour, vec3f(0.85), smoothstep(0.35, 0.65, fields.z)), 1);
    }`;
}

/** Returns the function that draws the simulation's present state. */
export function createView(device: GPUDevice, canvas: HTMLCanvasElement, { scene, fields }: Simulation): () => void {
  const context = canvas.getContext('webgpu') as GPUCanvasContext;
  const format = navigator.gpu.getPreferredCanvasFormat();
  context.configure({ device, format });
  const module = device.createShaderModule({ code: shader(scene.cells) });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module },
    fragment: { module, targets: [{ format }] },
  });
  const bindGroup = bindInOrder(device, pipeline, [fields.dye, fields.divergence, fields.solid]);

  return () => {
    const encoder = device.createCommandEncoder();
    const view = context.getCurrentTexture().createView();
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup);
    pass.draw(3);
    pass.end();
    device.queue.submit([encoder.finish()]);
  };
}
