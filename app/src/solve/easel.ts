/** Holds one field, and draws it: by the ray caster where there is WebGPU, and otherwise as a section on the host. */
import type { Solver } from '../../../src/index.ts';
import { drawSection, type HostScene } from '../render/host-section.ts';
import { markCells } from '../render/marks.ts';
import { Renderer, type Picture, type Scene, type Shot } from '../render/renderer.ts';
import type { Field, Result } from './result.ts';
import { createScene } from './scene.ts';

export interface Easel {
  /** A solver that still holds the field may hand it over on the GPU. */
  show(shape: Pick<Result, 'grid' | 'levelSet'>, field: Field, solver?: Solver): void;
  draw(shot: Shot, density: number): Picture | Promise<Picture>;
}

export function deviceEasel(device: GPUDevice): Easel {
  const renderer = new Renderer(device);
  let scene: Scene | undefined;
  return {
    show(shape, field, solver) {
      const next = createScene(device, shape, field, solver);
      scene?.values.destroy();
      scene?.marks.destroy();
      scene = next;
    },
    draw: (shot, density) => renderer.draw(scene!, shot, density),
  };
}

export function hostEasel(): Easel {
  let scene: HostScene | undefined;
  return {
    show({ grid, levelSet }, { values }) {
      // The field's own array moves to the page.
      scene = { cells: grid.cells, values: values.slice(), marks: markCells(grid, values, levelSet) };
    },
    draw: (shot, density) => drawSection(scene!, shot, density),
  };
}
