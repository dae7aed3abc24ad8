/** A three.js scene whose renderer shares its device with vcycle. */
import { color, mix, texture } from 'three/tsl';
import * as THREE from 'three/webgpu';
import { requestDevice } from 'vcycle';
import { createSmoke, cylinder, type Smoke } from './smoke.ts';

function createScene({ state }: Smoke): THREE.Scene {
  const colorNode = mix(color(0x101c30), color(0xffc880), texture(state).z);
  const sheet = new THREE.Mesh(new THREE.PlaneGeometry(1, 1), new THREE.MeshBasicNodeMaterial({ colorNode }));
  const rod = new THREE.Mesh(
    new THREE.CylinderGeometry(cylinder.radius, cylinder.radius, 0.3, 48).rotateX(Math.PI / 2),
    new THREE.MeshLambertNodeMaterial({ color: 0x9fb4cc }),
  );
  rod.position.set(cylinder.x - 0.5, cylinder.y - 0.5, 0);
  const sun = new THREE.DirectionalLight(0xffffff, 2.5);
  sun.position.set(1, 2, 1.5);
  const scene = new THREE.Scene().add(sheet, rod, sun, new THREE.AmbientLight(0xffffff, 0.4));
  scene.background = new THREE.Color(0x0d1117);
  return scene;
}

/** Resolves to the function that advances and draws one frame. */
export async function start(size: number): Promise<() => void> {
  const canvas = document.querySelector('canvas')!;
  const readout = document.querySelector('output')!;
  const device = await requestDevice();
  const renderer = await new THREE.WebGPURenderer({ canvas, device }).init();
  const smoke = await createSmoke(device, renderer, size);
  const scene = createScene(smoke);
  const camera = new THREE.PerspectiveCamera(35, canvas.width / canvas.height);
  camera.position.set(0.7, 0.25, 1.75);
  camera.lookAt(0, 0, 0);
  let reading: Promise<void> | undefined;

  return () => {
    smoke.step();
    renderer.render(scene, camera);
    reading ??= smoke.projection.readDivergence().then(({ before, after }) => {
      readout.value = `Divergence: ${before.toExponential(1)} before the projection, ${after.toExponential(1)} after`;
      reading = undefined;
    });
  };
}
