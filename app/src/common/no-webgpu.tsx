import type { ComponentChildren } from 'preact';

/** `children` says what needs it. */
export function NoWebGpu({ children }: { children: ComponentChildren }) {
  return (
    <section class="card unsupported" role="alert">
      <h2>This browser offers no WebGPU</h2>
      {!isSecureContext && <p>WebGPU works only on a page from https or from localhost, and this one is neither.</p>}
      <p>{children} These browsers have WebGPU:</p>
      <ul>
        <li>Chrome and Edge from 113, on Windows, macOS and ChromeOS; Chrome from 121 on Android</li>
        <li>Safari from 26, on macOS, iOS and iPadOS</li>
        <li>Firefox from 141, on Windows</li>
      </ul>
      <p>
        In one of those, turn graphics acceleration on and update the driver. On Linux, Chrome may need{' '}
        <code>--enable-unsafe-webgpu</code>.
      </p>
    </section>
  );
}
