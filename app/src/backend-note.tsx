/** Says where the page solves, and lets the user choose. */
import { adapters, backendNames, chosenBackend, type Adapter } from './common/adapter.ts';
import { Menu } from './common/controls.tsx';

const BACKENDS = (['webgpu', 'wasm'] as const).map((backend) => [backend, backendNames[backend]] as const);

export function BackendMenu({ adapter }: { adapter: Adapter }) {
  const { webgpu, wasm } = adapters.value;
  if (!webgpu || !wasm) return null;
  return (
    <span class="backend-menu">
      <Menu
        label="Back end"
        options={BACKENDS}
        value={adapter.backend}
        onChange={(backend) => (chosenBackend.value = backend)}
      />
    </span>
  );
}

function cause(): string {
  const { webgpu } = adapters.value;
  if (!webgpu) return 'This browser offers no WebGPU. ';
  return webgpu.software ? 'WebGPU has no GPU here, only a software adapter. ' : '';
}

/** Nothing while a GPU solves. */
export function BackendNote({ adapter }: { adapter: Adapter }) {
  if (!adapter.software) return null;
  const onWasm = adapter.backend === 'wasm';
  return (
    <p class="backend-note" role="status">
      {cause()}Solve and Scaling run on the CPU, {onWasm ? 'as WebAssembly' : 'through that adapter, which is slow'}.
      {onWasm && !crossOriginIsolated && ' They use one thread, as the page is not cross-origin isolated.'}
    </p>
  );
}
