// Reads the vector bound as FIELD. The low words of a wide vector follow its high words.
// #use common/shape

fn FIELD_quad(quad: u32) -> vec4f {
  return FIELD[quad];
}

fn FIELD_slot(slot: u32) -> f32 {
  return FIELD[slot >> 2][slot & 3];
}

fn FIELD_lowQuad(quad: u32) -> vec4f {
  return FIELD[(shape.vectorLength >> 2) + quad];
}

fn FIELD_lowSlot(slot: u32) -> f32 {
  return FIELD_slot(shape.vectorLength + slot);
}
