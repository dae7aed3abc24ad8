// For media with one unknown in each cell.
// #use common/invocation

const HAS_BAND = false;

fn firstRowAt(cell: vec3u) -> u32 { return NONE; }
fn bandWord(index: u32) -> u32 { return 0; }
