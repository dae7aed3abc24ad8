// How a coarse level of a varying medium is stored.
//
// `faces` has five planes, each laid out like a vector: the conductance to the next cell along x, y and z, the row sum,
// and the walls' share of the row sum. With a flow three more have the flows along the axes.
// They couple the first unknown of each cell.
//
// A cell with several unknowns, or next to an extra one, is in the band. Each of its unknowns has a row of its own in
// `band`, listing all of its edges. Extra unknown e has row e and slot shape.slots + e.
// #use common/flow

const ROW_SUM_PLANE = 3u;
const WALL_PLANE = 4u;
const FLOW_PLANE = 5u;
// In the wall plane: the cell has no unknown.
const CLOSED = -1.0;
// In the row sum plane a band cell holds this plus its first row: a negative float that is neither subnormal nor NaN.
const BAND_TAG = 0x80800000u;

const ROW_SLOT = 0u;
const ROW_CELL_SLOT = 1u;
const ROW_FIRST_EDGE = 2u;
const ROW_END_EDGE = 3u;
const ROW_SUM = 4u;
const ROW_WALL_SUM = 5u;
const ROW_NEXT_IN_CELL = 6u;
const ROW_WORDS = 7u;

// An edge is the slot at its far end with the direction in the top bits, its conductance, and with a flow its outflow.
fn edgeWords() -> u32 {
  return select(2u, 3u, HAS_FLOW);
}

const DIRECTION_SHIFT = 29u;
const SLOT_MASK = 0x1fffffffu;
