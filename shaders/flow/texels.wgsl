// A texture's bytes as they were copied, and the same channels as float32.
// #use common/invocation

struct Extent { words: u32, runLength: u32 }

@group(0) @binding(0) var<uniform> extent: Extent;
@group(0) @binding(1) var<storage, read_write> packed: array<u32>;
@group(0) @binding(2) var<storage, read_write> floats: array<vec2f>;
