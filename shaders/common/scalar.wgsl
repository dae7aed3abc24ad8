// A number that stays on the GPU, in a buffer of its own.

struct Scalar { value: f32 }
