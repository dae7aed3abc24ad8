/** Where a problem is solved. */
export interface BackendOptions {
  /**
   * `webgpu` is the fastest adapter, and `wasm` is WebAssembly on the CPU. The default, `auto`, takes a hardware GPU
   * where there is one and the problem is large enough to repay it, and otherwise `wasm`.
   */
  backend?: 'auto' | 'webgpu' | 'wasm';
  /** For `wasm`. Default: one for each core. A page that is not cross-origin isolated has only one. */
  threads?: number;
}

/** In place of a device. */
export type BackendChoice = BackendOptions & Required<Pick<BackendOptions, 'backend'>>;
