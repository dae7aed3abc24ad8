/** WebAssembly has 32-bit addresses. The last page stays unused, so that no address or size wraps around. */
export const WASM_HEAP_BYTES = 2 ** 32 - 2 ** 16;
